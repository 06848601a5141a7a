// Native Siconos as a contender, through the driver in siconos/.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { ACCEPTED_RESIDUAL } from "../support/checks.js";
import { countWrong, type Instances, matrixOf, offsetOf } from "../support/complementarity.js";
import { type Chain, countWrongChains, FRICTION } from "../support/contacts.js";
import { ELASTICITY, FIRST_OUTPUT, type Market, marketError } from "../support/cournot.js";
import { joined } from "../support/random.js";
import { paragraph } from "../support/report.js";
import { type ExternalContender, externalContenders, type Task } from "./external.js";

const DRIVER = "build/siconos-driver";
const SOURCES = ["driver", "linear", "markets", "contacts"].map((name) => `bench/peers/siconos/${name}.c`);

/** Our name for each solver, and its contender. They are valid until the next field is made. */
export interface Field {
  readonly names: readonly string[];
  readonly peers: readonly ExternalContender[];
}

/** Builds the driver, or else says in the report that Siconos is skipped. */
export function hasSiconos(): boolean {
  mkdirSync("build", { recursive: true });
  const includes = ["-I/usr/include/siconos", "-I/usr/include/siconos/numerics"];
  const flags = ["-O2", ...includes, ...SOURCES, "-o", DRIVER, "-lsiconos_numerics", "-lm"];
  const { status, error, stderr } = spawnSync("cc", flags, { encoding: "utf8" });
  if (status === 0) return true;
  console.error(error?.message ?? stderr.split("\n").find((line) => /error|cannot/.test(line)) ?? stderr);
  paragraph(
    "Siconos is skipped, since its driver did not compile. On Debian or Ubuntu, install it with",
    "`apt-get install gcc libsiconos-numerics-dev libopenblas-dev`.",
  );
  return false;
}

/** `solvers` has the driver's name for each solver, and ours. */
function fieldOf(solvers: Readonly<Record<string, string>>, task: Omit<Task, "driver">): Field {
  return {
    names: Object.values(solvers),
    peers: externalContenders(Object.keys(solvers), { ...task, driver: [DRIVER] }),
  };
}

export function linearField(instances: Instances): Field {
  const { size, count } = instances;
  const solvers = {
    lemke: "Lemke",
    "gauss-seidel": "projected Gauss-Seidel",
    "newton-min": "Newton on min",
    "newton-fb": "Newton on Fischer-Burmeister",
    "newton-min-fb": "Newton on min, Fischer-Burmeister search",
  };
  const parts = Array.from({ length: count }, (_, k) => [matrixOf(instances, k).data, offsetOf(instances, k)]);
  return fieldOf(solvers, {
    size,
    count,
    numbers: joined(parts.flat()),
    countWrong: (points, first) => countWrong({ ...instances, count: first }, points),
  });
}

export function marketField(markets: readonly Market[]): Field {
  const size = markets[0].cost.length;
  const solvers = {
    "market-fb": "Newton on Fischer-Burmeister",
    "market-min-fb": "Newton on min, Fischer-Burmeister search",
  };
  const isWrong = (market: Market, x: Float64Array): boolean => !(marketError(market, x) <= ACCEPTED_RESIDUAL);
  return fieldOf(solvers, {
    size,
    count: markets.length,
    numbers: joined(
      markets.flatMap(({ cost, beta, demand }) => [
        [FIRST_OUTPUT, demand, ELASTICITY],
        cost,
        beta.map((entry) => 1 / entry),
      ]),
    ),
    countWrong: (points, first) =>
      markets.slice(0, first).filter((market, k) => isWrong(market, points.subarray(k * size, (k + 1) * size))).length,
  });
}

export function contactField(chains: readonly Chain[]): Field {
  const size = chains[0].offset.length;
  const solvers = {
    "contact-gs": "Gauss-Seidel, local Newton",
    "contact-gs-projection": "Gauss-Seidel, local projections",
    "contact-ac": "Alart-Curnier",
    "contact-ac-full": "Alart-Curnier, full steps",
  };
  const friction = new Float64Array(size / 3).fill(FRICTION);
  return fieldOf(solvers, {
    size,
    count: chains.length,
    numbers: joined(chains.flatMap(({ matrix, offset }) => [matrix.data, offset, friction])),
    countWrong: (impulses, first) => countWrongChains(chains.slice(0, first), impulses),
  });
}
