// Batches in lanes beside the same solver without them, by the size and the set.
import { type BatchResult, type ConvexSet, formula, type Problem, solveBatch } from "varineq";
import { readFormula } from "../../build/js/formula/formula.js";
import { WASM } from "../../build/js/kernel/backends.js";
import { checkOptions } from "../../build/js/problem/options.js";
import { checkProblem } from "../../build/js/problem/validation/validate.js";
import { batchOn } from "../../build/js/solver/batch.js";
import { Solver } from "../../build/js/solver/solver.js";
import { assertSmall, residual } from "../support/checks.js";
import { gram, multiply } from "../support/matrices.js";
import { answering, race } from "../support/race.js";
import { filled, list, randomVector, seeded } from "../support/random.js";
import { heading, paragraph, table, times } from "../support/report.js";

const COUNT = 4000;
const SIZES = [2, 4, 8, 12, 16, 20, 24];
const PATH = "operator.parameters.q";

const SETS: Record<string, (dimension: number) => ConvexSet> = {
  orthant: (dimension) => ({ type: "orthant", dimension }),
  simplex: (dimension) => ({ type: "simplex", dimension }),
  ball: (dimension) => ({ type: "ball", center: filled(dimension, 0), radius: 1 }),
  cone: (dimension) => ({ type: "secondOrderCone", dimension }),
};

/** The default repertoire has the same Newton stage for a run, and no lanes. */
function withoutLanes(problem: Problem, offsets: Float64Array): BatchResult {
  const checked = checkProblem(problem);
  readFormula(checked);
  return batchOn(new Solver(checked, checkOptions({}), WASM), { [PATH]: offsets });
}

async function gainOn(set: ConvexSet, size: number): Promise<string> {
  const uniform = seeded(size);
  const reach = 1 / Math.sqrt(size);
  const vectors = list(size, () => randomVector(size, uniform, -reach, reach));
  const M = gram(vectors, 0.2);
  const offsets = randomVector(COUNT * size, uniform, -2, 2);
  const problem = { operator: formula(["M @ x + q + x^3"], { parameters: { M, q: filled(size, 0) } }), set };
  const check = ({ x: points }: BatchResult): void => {
    for (let k = 0; k < COUNT; k++) {
      const [x, q] = [points, offsets].map((all) => all.subarray(k * size, (k + 1) * size));
      const value = multiply(M, x, q).map((entry, i) => entry + x[i] ** 3);
      assertSmall(residual(set, x, value), "An instance's answer");
    }
  };
  const [inLanes, oneByOne] = await race(
    [
      answering(() => solveBatch(problem, { [PATH]: offsets }), check),
      answering(() => withoutLanes(problem, offsets), check),
    ],
    { rounds: 5 },
  );
  return times(oneByOne / inLanes);
}

heading("Lanes beside one instance at a time");
paragraph(
  `F = M x + q + x³ with a dense M, for ${COUNT} values of q, set-up included. Where lanes would not gain, \`auto\` does without`,
  "them, and the ratio is about 1.",
);
const rows: string[][] = [];
for (const [name, setOf] of Object.entries(SETS)) {
  rows.push([name]);
  for (const size of SIZES) rows[rows.length - 1].push(await gainOn(setOf(size), size));
}
table(["set", ...SIZES.map((size) => `n = ${size}`)], rows);
