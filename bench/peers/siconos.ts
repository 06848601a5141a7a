// Native Siconos as a contender, through siconos-driver.c.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { countWrong, type Instances, matrixOf, offsetOf } from "../support/complementarity.js";
import { median, type Remote } from "../support/race.js";

const DRIVER = "build/siconos-driver";
const INSTANCES = "build/siconos-instances.bin";
const ANSWERS = "build/siconos-answers.bin";

/** The driver's name for each solver, and ours. */
export const SICONOS_SOLVERS: Readonly<Record<string, string>> = {
  lemke: "Lemke",
  "gauss-seidel": "projected Gauss-Seidel",
  "newton-min": "Newton on min",
  "newton-fb": "Newton on Fischer-Burmeister",
  "newton-min-fb": "Newton on min, Fischer-Burmeister search",
};

/** Each solver measures its error in its own way, so each gets the loosest of these at which its answers check. */
const TOLERANCES: readonly number[] = [1e-6, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13];

// A forced core type or cache size would keep OpenBLAS from its best kernels.
const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env;
const ENVIRONMENT: NodeJS.ProcessEnv = { ...inherited, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };

export interface SiconosContender extends Remote {
  readonly tolerance: number;
  /** How many answers fail the check even at the best tolerance. */
  readonly wrong: number;
}

/** Returns why the driver could not be built, if it could not. */
export function buildDriver(): string | undefined {
  mkdirSync("build", { recursive: true });
  const includes = ["-I/usr/include/siconos", "-I/usr/include/siconos/numerics"];
  const flags = ["-O2", ...includes, "bench/peers/siconos-driver.c", "-o", DRIVER, "-lsiconos_numerics"];
  const { status, error, stderr } = spawnSync("cc", flags, { encoding: "utf8" });
  return status === 0
    ? undefined
    : (error?.message ?? stderr.split("\n").find((line) => /error|cannot/.test(line)) ?? stderr);
}

/** The milliseconds of the median pass over the instances. */
function runDriver(solver: string, tolerance: number, { size, count }: Instances, budgetMs: number): number {
  const parameters = [solver, tolerance, size, count, budgetMs, INSTANCES, ANSWERS].map(String);
  const output = execFileSync(DRIVER, parameters, { env: ENVIRONMENT, encoding: "utf8", maxBuffer: Infinity });
  return median([...output.matchAll(/^pass (\S+)$/gm)].map((match) => Number(match[1])));
}

function countWrongAnswers(instances: Instances): number {
  return countWrong(instances, new Float64Array(Uint8Array.from(readFileSync(ANSWERS)).buffer));
}

function contenderFor(solver: string, instances: Instances): SiconosContender {
  let best = { tolerance: NaN, wrong: Infinity };
  const wrongAt = (tolerance: number, count: number): number => {
    runDriver(solver, tolerance, { ...instances, count }, 0);
    return countWrongAnswers({ ...instances, count });
  };
  for (const tolerance of TOLERANCES) {
    // The first instance alone rules most tolerances out.
    if (tolerance !== TOLERANCES.at(-1) && wrongAt(tolerance, 1) > 0) continue;
    const wrong = wrongAt(tolerance, instances.count);
    if (wrong < best.wrong) best = { tolerance, wrong };
    if (wrong === 0) break;
  }
  return {
    ...best,
    needsWarmup: false,
    takeTurn: (milliseconds) => {
      const pass = runDriver(solver, best.tolerance, instances, milliseconds);
      if (countWrongAnswers(instances) > best.wrong) throw new Error(`Siconos's ${solver} changed its answers.`);
      return pass;
    },
  };
}

/** A contender for each of SICONOS_SOLVERS, valid until the next call. */
export function siconosContenders(instances: Instances): SiconosContender[] {
  const { size, count } = instances;
  const numbers = new Float64Array(count * size * (size + 1));
  for (let k = 0; k < count; k++) {
    numbers.set(matrixOf(instances, k).data, k * size * (size + 1));
    numbers.set(offsetOf(instances, k), k * size * (size + 1) + size * size);
  }
  writeFileSync(INSTANCES, numbers);
  return Object.keys(SICONOS_SOLVERS).map((solver) => contenderFor(solver, instances));
}
