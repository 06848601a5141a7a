// Batches for the pool's and the queue's tests.

import { type BatchChanges, type BatchResult, type Model, type Options, type Problem, solveBatch } from "varineq";
import type { ParallelSolver } from "varineq/pool";
import { expect } from "vitest";

export const series = (count: number, value: (index: number) => number): Float64Array =>
  Float64Array.from({ length: count }, (_, index) => value(index));

export const market: Problem = {
  operator: {
    type: "formula",
    parameters: { cost: [10, 8, 6, 4, 2], beta: [1.2, 1.1, 1, 0.9, 0.8], g: 1.1 },
    where: { Q: "sum(x)", price: "(5000 / Q)^(1 / g)" },
    expressions: ["cost + (x / 5)^(1 / beta) - price + x * price / (g * Q)"],
  },
  set: { type: "orthant", dimension: 5 },
  start: [10, 10, 10, 10, 10],
};

export const elasticities = (count: number): BatchChanges => ({
  "operator.parameters.g": series(count, (k) => 1.05 + (0.4 * k) / count),
});

/** Has infinite bounds, a sparse matrix, multipliers and a selection. */
export const mixed: Problem = {
  operator: {
    type: "subdifferential",
    base: {
      type: "affine",
      matrix: { shape: [2, 2], data: [2, 1, 3], indices: Int32Array.of(0, 1, 1), indptr: [0, 2, 3] },
      offset: Float64Array.of(-4, -0),
    },
    matrix: [[1, -1]],
    over: { type: "box", lower: [-1], upper: [1] },
  },
  set: { type: "box", lower: [0, 0], upper: [Infinity, null] },
  constraints: { matrix: [[1, 1]], upper: [Infinity] },
};

/** In turn: solved with no bound, solved at the bound, infeasible, invalid. */
export const mixedChanges = (count: number): BatchChanges => ({
  "constraints.upper": Array.from({ length: count }, (_, k) => [k % 8 ? null : Infinity, 0.5, -1, NaN][k % 4]),
  "operator.base.offset[0]": series(count, (k) => -4 - k / count),
});

/** With `crawling`, it is solved at once from the origin, and as good as never from anywhere else. */
export const rotation: Problem = {
  operator: {
    type: "affine",
    matrix: [
      [0, 1],
      [-1, 0],
    ],
    offset: [0, 0],
  },
  set: { type: "box", lower: [-2, -2], upper: [2, 2] },
};

export const crawling = { method: "korpelevich", sigma: 1e-6, maxIterations: Infinity } satisfies Options;

/** Starts for `rotation`: the first `easy` at the origin, then `hard` at (1, 0.5). */
export const starts = (easy: number, hard: number): BatchChanges => ({
  start: series(2 * (easy + hard), (i) => (i < 2 * easy ? 0 : [1, 0.5][i % 2])),
});

/** Compares the numbers as bytes, which also tells −0 from 0. */
export function expectSameBits(found: BatchResult, expected: BatchResult): void {
  const bytes = ({ buffer, byteOffset, byteLength }: Float64Array) => Buffer.from(buffer, byteOffset, byteLength);
  expect(Object.keys(found)).toEqual(Object.keys(expected));
  expect(found.status).toEqual(expected.status);
  expect(found.unsolved).toStrictEqual(expected.unsolved);
  for (const field of ["x", "value", "residual", "iterations", "multipliers", "selection"] as const) {
    const [a, b] = [found[field], expected[field]];
    if (a && b) expect(bytes(a).equals(bytes(b)), field).toBe(true);
  }
}

/** Has labels, a kink, a fixed entry and a price. */
export const farm: Model = {
  labels: { crop: ["oats", "rye", "flax"] },
  parameters: { land: 10, margin: { shape: ["crop"], data: [9, 7, 1] } },
  variables: { area: { shape: ["crop"], lower: 0, upper: Infinity, fixed: Float64Array.of(NaN, NaN, 1) } },
  where: { used: "sum(area)" },
  maximize: "margin @ area - area @ area / 2 - max(area['oats'] - 4, 0)",
  constraints: { field: "used <= land" },
};

/** Holds a solver's results by name against those of one thread. */
export async function expectSameModelResults(solver: ParallelSolver): Promise<void> {
  const changes = {
    "parameters.land": series(402, (k) => [10, 0, NaN][k % 3]),
    "parameters.margin[rye]": series(402, (k) => 7 + k / 100),
  };
  const options = { outputs: ["used", "field"] };
  const result = await solver.solveBatch(farm, changes, options);
  expect(result.status.slice(399)).toEqual(["solved", "infeasible", "invalid"]);
  expect(result.prices?.field[0]).toBeCloseTo(3, 7);
  expect(result).toEqual(solveBatch(farm, changes, options));
  for (const signal of [undefined, AbortSignal.abort()]) {
    const asking = { ...options, derivatives: ["parameters.margin"], signal };
    const differentiated = await solver.solveBatch(farm, changes, asking);
    expect(differentiated.derivatives?.["parameters.margin"].x[0]).toEqual(signal ? NaN : expect.closeTo(0.5, 9));
    expect(differentiated).toEqual(solveBatch(farm, changes, asking));
  }
}
