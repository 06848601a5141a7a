// A solver in another program as a contender. Every driver is called as
//
//   DRIVER SOLVER TOLERANCE SIZE COUNT MILLISECONDS INSTANCES ANSWERS
//
// It solves the first COUNT instances again and again for MILLISECONDS, prints "pass" and the milliseconds of each
// pass, and writes the last pass's answers. Both files hold raw doubles.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { median, type Remote } from "../support/race.js";
import { duration, whole } from "../support/report.js";

const INSTANCES = "build/peer-instances.bin";
const ANSWERS = "build/peer-answers.bin";

/** Each solver measures its error in its own way, so each gets the loosest of these at which its answers check. */
const TOLERANCES: readonly number[] = [1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13];

// A forced core type or cache size would keep OpenBLAS from its best kernels.
const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env;
export const ENVIRONMENT: NodeJS.ProcessEnv = { ...inherited, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };

export interface Task {
  /** The program and its first arguments. */
  readonly driver: readonly string[];
  readonly size: number;
  readonly count: number;
  /** The instances, as the driver reads them. */
  readonly numbers: Float64Array;
  /** Judges the answers to the first `count` instances. */
  readonly countWrong: (answers: Float64Array, count: number) => number;
}

export interface ExternalContender extends Remote {
  readonly tolerance: number;
  /** How many answers fail the check even at the best tolerance. */
  readonly wrong: number;
}

function contenderFor(solver: string, task: Task): ExternalContender {
  const [program, ...first] = task.driver;
  const run = (tolerance: number, count: number, budgetMs: number): { milliseconds: number; wrong: number } => {
    const parameters = [...first, solver, tolerance, task.size, count, budgetMs, INSTANCES, ANSWERS].map(String);
    const output = execFileSync(program, parameters, { env: ENVIRONMENT, encoding: "utf8", maxBuffer: Infinity });
    return {
      milliseconds: median([...output.matchAll(/^pass (\S+)$/gm)].map((match) => Number(match[1]))),
      wrong: task.countWrong(new Float64Array(Uint8Array.from(readFileSync(ANSWERS)).buffer), count),
    };
  };
  let best = { tolerance: NaN, wrong: Infinity };
  for (const tolerance of TOLERANCES) {
    // The first instance alone rules most tolerances out.
    if (tolerance !== TOLERANCES.at(-1) && run(tolerance, 1, 0).wrong > 0) continue;
    const { wrong } = run(tolerance, task.count, 0);
    if (wrong < best.wrong) best = { tolerance, wrong };
    if (wrong === 0) break;
  }
  return {
    ...best,
    needsWarmup: false,
    takeTurn: (budgetMs) => {
      const { milliseconds, wrong } = run(best.tolerance, task.count, budgetMs);
      if (wrong > best.wrong) throw new Error(`The peer ${solver} changed its answers.`);
      return milliseconds;
    },
  };
}

/** A contender for each of the driver's solvers, valid until the next call. */
export function externalContenders(solvers: readonly string[], task: Task): ExternalContender[] {
  mkdirSync("build", { recursive: true });
  writeFileSync(INSTANCES, task.numbers);
  return solvers.map((solver) => contenderFor(solver, task));
}

/** The time, and in brackets the tolerance and the number of wrong answers. */
export function externalCell({ tolerance, wrong }: ExternalContender, milliseconds: number): string {
  return `${duration(milliseconds)} (${tolerance.toExponential()}${wrong > 0 ? `; ${whole(wrong)} wrong` : ""})`;
}
