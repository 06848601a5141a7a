import { describe, expect, it } from "vitest";
import { OVERHANG } from "../../src/kernel/records.js";
import { SparseFactorisation } from "../../src/newton/sparse-factorisation.js";
import { Triplets } from "../../src/newton/triplets.js";
import { BACKENDS, type Backend } from "../../src/problem/options.js";
import { type Analysis, analyse } from "../../src/sparse/analysis.js";
import { expectClose, filled, largest, range, times } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { Seeded } from "../support/seeded.js";

/** Around the edges of a tile of 4 and a panel of 48. */
const SIZES = [...range(13).map((i) => i + 1), 47, 48, 49, 50, 51, 52, 53, 95, 96, 97, 99, 100, 101, 145];

function solveDense(backend: Backend, matrix: number[][], right: number[], deadline = Infinity) {
  const n = right.length;
  const stride = n + OVERHANG;
  return guarded(backend, (arena) => {
    const factors = arena.vector(range(stride * stride).map((k) => matrix[Math.floor(k / stride)]?.[k % stride] ?? 0));
    const [swaps, vector] = [arena.reserve(4 * n), arena.vector(right)];
    if (!arena.kernel.factorDense(n, factors, swaps, deadline)) return undefined;
    arena.kernel.solveDense(n, factors, swaps, vector);
    const order = range(n).map((k) => arena.heap.word(swaps + 4 * k));
    return { x: arena.read(vector, n), factors: arena.read(factors, stride * stride), order };
  });
}

describe("the dense LU", () => {
  it.each(SIZES)("solves a system of size %d with the same factors on both backends", (n) => {
    const random = new Seeded(n);
    // Zeros on the diagonal cannot be passed without exchanging rows.
    const matrix = random.matrix(n, n).map((row, i) => (n > 1 ? row.with(i, 0) : row));
    const right = random.vector(n);
    const [fast, plain] = BACKENDS.map((backend) => solveDense(backend, matrix, right) ?? expect.fail("gave up"));
    for (const { x } of [fast, plain]) expectClose(times(matrix, x), right, 1e-14 * n * (1 + largest(x)));
    expect(fast.order).toEqual(plain.order);
    expectClose(fast.factors, plain.factors, 1e-10);
  });

  it.each(BACKENDS)("solves a singular but consistent system on %s", (backend) => {
    const matrix = [
      [1, 2, 0],
      [2, 4, 0],
      [0, 0, 0],
    ];
    expectClose(times(matrix, solveDense(backend, matrix, [3, 6, 0])?.x ?? []), [3, 6, 0], 1e-14);
  });

  it.each(BACKENDS)("gives up after its deadline on %s", (backend) => {
    expect(solveDense(backend, new Seeded(1).matrix(150, 150), filled(150), 0)).toBeUndefined();
  });
});

type Edge = [number, number];
const clique = (from: number, n: number): Edge[] =>
  range(n).flatMap((i) => range(i).map((j): Edge => [from + i, from + j]));

const PATTERNS: Record<string, (random: Seeded) => [number, Edge[]]> = {
  "a single entry": () => [1, []],
  "a diagonal": () => [1500, []],
  "a chain": () => [301, range(300).map((i) => [i, i + 1])],
  "an arrow": () => [120, range(119).map((i) => [0, i + 1])],
  "a grid": () => [
    900,
    range(870).flatMap((i): Edge[] => [
      [i, i + 30],
      [i, i + 1],
    ]),
  ],
  "a full block": () => [101, clique(0, 101)],
  "overlapping blocks": () => [170, [...clique(0, 70), ...clique(51, 67), ...clique(105, 65)]],
  "a random graph, with repeats": (random) => [
    250,
    range(900).map(() => [random.integer(0, 249), random.integer(0, 249)]),
  ],
};

describe.each(BACKENDS)("the sparse LU on %s", (backend) => {
  it.each(Object.keys(PATTERNS))("solves with %s, and again with other values", (name) => {
    const random = new Seeded(1);
    const [n, edges] = PATTERNS[name](random);
    // Some entries have no mirror image, so the pattern is not symmetric.
    const places = edges.flatMap(([i, j]): Edge[] =>
      random.uniform() < 0.3
        ? [[i, j]]
        : [
            [i, j],
            [j, i],
          ],
    );
    const matrix = new Triplets(n, places.length);
    matrix.rows.set(places.map(([i]) => i));
    matrix.columns.set(places.map(([, j]) => j));
    const limits = { work: Infinity, entries: Infinity, expired: () => false };
    guarded(backend, (arena) => {
      const { vi } = arena.vi({
        operator: { type: "affine", matrix: [[1]], offset: [0] },
        set: { type: "reals", dimension: 1 },
      });
      const lu = new SparseFactorisation(vi, matrix, analyse(n, matrix.rows, matrix.columns, limits) as Analysis);
      for (const round of range(2)) {
        matrix.values.set(random.vector(places.length));
        const units = Float64Array.from(range(n), () => random.uniform(0.5, 1));
        const diagonal = new Float64Array(n).fill(1);
        for (const [k, [i]] of places.entries()) diagonal[i] += Math.abs(matrix.values[k]);
        const x = random.vector(n);
        const right = diagonal.map((entry, i) => entry * x[i]);
        for (const [k, [i, j]] of places.entries()) right[i] += units[i] * matrix.values[k] * units[j] * x[j];
        expect(lu.factor(units, diagonal)).toBe(true);
        lu.solve(right);
        expectClose(right, x, 1e-12, `round ${round}`);
      }
    });
  });
});
