import { describe, expect, it } from "vitest";
import { toCsr } from "../../src/base/matrix.js";
import { Trajectory } from "../../src/inequality/trajectory.js";
import { LINEAR_SYSTEM } from "../../src/kernel/layouts.js";
import { OVERHANG } from "../../src/kernel/records.js";
import { Shared } from "../../src/kernel/shared.js";
import { SparseSystem } from "../../src/linear/sparse.js";
import type { BackendName } from "../../src/problem/options.js";
import { BACKENDS, checkOptions } from "../../src/problem/options.js";
import { InteriorPointStage } from "../../src/stages/interior-point.js";
import { Context } from "../../src/stages/stage.js";
import { expectClose, filled, largest, range, times } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { Seeded } from "../support/seeded.js";

/** Around the edges of a tile of 4 and a panel of 48. */
const SIZES = [...range(13).map((i) => i + 1), 47, 48, 49, 50, 51, 52, 53, 95, 96, 97, 99, 100, 101, 145];

function solveDense(backend: BackendName, matrix: number[][], right: number[], deadline = Infinity) {
  const n = right.length;
  const stride = n + OVERHANG;
  return guarded(backend, (arena) => {
    const factors = arena.vector(range(stride * stride).map((k) => matrix[Math.floor(k / stride)]?.[k % stride] ?? 0));
    const [swaps, vector] = [arena.reserve(4 * n), arena.vector(right)];
    const system = new Shared(arena, LINEAR_SYSTEM, { size: n, isDense: true, matrix: factors, swaps }).handle;
    if (!arena.kernel.factor(system, deadline)) return undefined;
    const transposed = arena.vector(right);
    arena.kernel.solve(system, vector, vector);
    arena.kernel.solveTransposed(system, transposed, transposed);
    const order = range(n).map((k) => arena.heap.word(swaps + 4 * k));
    return {
      x: arena.read(vector, n),
      y: arena.read(transposed, n),
      factors: arena.read(factors, stride * stride),
      order,
    };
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
    const columns = range(n).map((j) => matrix.map((row) => row[j]));
    for (const { y } of [fast, plain]) expectClose(times(columns, y), right, 1e-14 * n * (1 + largest(y)));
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

describe.each(["LU", "LDLᵀ"])("the sparse %s", (kind) => {
  /** A matrix with a dominant diagonal. In an LU, some entries have no mirror image. */
  function entriesOf(name: string, random: Seeded) {
    const [n, edges] = PATTERNS[name](new Seeded(1));
    const entries = edges.flatMap(([i, j], k) => {
      const entry = random.normal();
      const mirror = [j, i, kind === "LU" ? random.normal() : entry];
      return kind === "LU" && k % 3 === 0 ? [[i, j, entry]] : [[i, j, entry], mirror];
    });
    const diagonal = filled(n, 1);
    for (const [i, j, entry] of entries) for (const end of [i, j]) diagonal[end] += Math.abs(entry);
    return { n, entries: [...entries, ...diagonal.map((entry, i) => [i, i, entry])] };
  }

  it.each(Object.keys(PATTERNS))("solves with %s and its transpose, and again with other values", (name) => {
    const random = new Seeded(1);
    const { n, entries: pattern } = entriesOf(name, random);
    for (const backend of BACKENDS) {
      guarded(backend, (arena) => {
        const [rows, columns] = [0, 1].map((side) => arena.store(Int32Array.from(pattern, (entry) => entry[side])));
        const [values, diagonal] = [arena.region(pattern.length), arena.region(n).address];
        const lists = { count: pattern.length, rows, columns, values: values.address };
        // It is not refined, so the factors must be right.
        const system = new SparseSystem(arena, { size: n, ...lists, diagonal, accuracy: Infinity });
        system.order(Infinity);
        system.takeUp(kind !== "LU");
        const { handle } = system.record;
        for (const negatives of [0, Math.floor(n / 3)]) {
          // A dominant diagonal gives each eigenvalue the sign of its own entry.
          const entries = entriesOf(name, random).entries.map(([i, j, v]) => [i, j, i === j && i < negatives ? -v : v]);
          values.values.set(entries.map(([, , entry]) => entry));
          expect(Number(arena.kernel.factor(handle, Infinity))).toBe(1);
          if (kind !== "LU") expect(arena.kernel.negativeEigenvalues(handle)).toBe(negatives);
          for (const [solve, side] of [
            [arena.kernel.solve, 0],
            [arena.kernel.solveTransposed, 1],
          ] as const) {
            const [x, right] = [random.vector(n), filled(n)];
            for (const entry of entries) right[entry[side]] += entry[2] * x[entry[1 - side]];
            const out = arena.vector(filled(n));
            solve(handle, arena.vector(right), out);
            expectClose(arena.read(out, n), x, 1e-12, backend);
          }
        }
      });
    }
  });

  it.each(Object.keys(PATTERNS))("gives the interior point's steps alike on both backends, with %s", (name) => {
    const random = new Seeded(2);
    const { n, entries } = entriesOf(name, random);
    const csr = toCsr(n, (visit) => {
      for (const [i, j, entry] of entries) visit(i, j, entry);
    });
    const offset = random.vector(n);
    const [fast, plain] = BACKENDS.map((backend) =>
      guarded(backend, (arena) => {
        const { vi } = arena.vi({
          operator: { type: "affine", matrix: { shape: [n, n], ...csr }, offset },
          set: { type: "orthant", dimension: n },
        });
        const context = new Context(vi, new Trajectory(vi), checkOptions({ backend }));
        const stage = new InteriorPointStage(context);
        expect(stage.begin(Infinity)).toBeLessThan(Infinity);
        expect([stage.step(), stage.step()]).toEqual(["moved", "moved"]);
        return [...context.work.point.values];
      }),
    );
    expectClose(fast, plain, 1e-10);
  });
});
