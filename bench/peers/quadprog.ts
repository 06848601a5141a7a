// npm's quadprog as a contender. For a symmetric M, the least ½⟨x, M x⟩ + ⟨q, x⟩ over x ≥ 0 is the same problem.
import { createRequire } from "node:module";
import { assertAllRight, type Instances, matrixOf, offsetOf } from "../support/complementarity.js";
import type { Contender } from "../support/race.js";
import { vectorOf } from "../support/random.js";

/** Minimises ½⟨x, D x⟩ − ⟨d, x⟩ subject to Aᵀx ≥ b, and overwrites D and d. Every array counts from 1. */
type SolveQP = (D: number[][], d: number[], A: number[][], b: number[]) => { solution: number[] };
const { solveQP }: { solveQP: SolveQP } = createRequire(import.meta.url)("quadprog");

/** The unused first place holds a double, so that V8 keeps the array packed and unboxed from the start. */
const fromOne = (values: Float64Array): number[] => [0.5, ...values];

/** Only the calls of `solveQP` are timed, and not the building of their arrays. */
export function quadprogContender(instances: Instances): Contender {
  const { size, count } = instances;
  const rowsOf = (data: Float64Array): number[][] =>
    Array.from({ length: size + 1 }, (_, row) => fromOne(data.subarray(Math.max(row - 1, 0) * size, row * size)));
  const identity = rowsOf(vectorOf(size * size, (place) => Number(place % (size + 1) === 0)));
  const zeros = fromOne(new Float64Array(size));
  const inputs = Array.from({ length: count }, () => ({
    matrix: rowsOf(matrixOf(instances, 0).data),
    linear: [...zeros],
  }));
  const solutions: number[][] = [];
  return {
    before: () => {
      for (const [k, { matrix, linear }] of inputs.entries()) {
        const { data } = matrixOf(instances, k);
        const offset = offsetOf(instances, k);
        for (let i = 0; i < size; i++) {
          linear[i + 1] = -offset[i];
          for (let j = 0; j < size; j++) matrix[i + 1][j + 1] = data[i * size + j];
        }
      }
    },
    run: () => {
      for (let k = 0; k < count; k++)
        solutions[k] = solveQP(inputs[k].matrix, inputs[k].linear, identity, zeros).solution;
    },
    check: () => assertAllRight(instances, Float64Array.from(solutions.flatMap((x) => x.slice(1))), "quadprog"),
  };
}
