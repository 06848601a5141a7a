import { describe, expect, it } from "vitest";
import { Layout } from "../../src/inequality/layout.js";
import { BACKENDS } from "../../src/problem/options.js";
import { checkMatrix } from "../../src/problem/validation/matrices.js";
import {
  dot,
  expectClose,
  filled,
  largest,
  minus,
  norm,
  plus,
  range,
  scaled,
  sparse,
  times,
  transposed,
} from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { Seeded } from "../support/seeded.js";

/** Every remainder of a loop that is unrolled up to sixteen times. */
const LENGTHS = [...range(35), 63, 64, 65, 257];

describe.each(BACKENDS)("the %s kernel", (backend) => {
  it("measures vectors", () => {
    for (const n of LENGTHS) {
      const [u, v] = new Seeded(n).matrix(2, n);
      guarded(backend, (arena) => {
        const { kernel } = arena;
        const [left, right] = [arena.vector(u), arena.vector(v)];
        const measures = [kernel.dot(n, left, right), kernel.distance(n, left, right), kernel.largest(n, left)];
        expectClose(measures, [dot(u, v), norm(minus(u, v)), largest(u)], 1e-13, `length ${n}`);
      });
    }
  });

  it.each([NaN, Infinity, -Infinity])("finds %d at every place", (bad) => {
    guarded(backend, (arena) => {
      for (const n of range(10)) {
        for (const i of range(n)) expect(arena.kernel.largest(n, arena.vector(filled(n, 2).with(i, bad)))).toBeNaN();
      }
    });
  });

  it("combines and multiplies exactly, also in place", () => {
    for (const n of LENGTHS) {
      const [u, v] = new Seeded(n).matrix(2, n);
      for (const target of range(3)) {
        guarded(backend, (arena) => {
          const first = [u, v, filled(n, NaN)].map((values) => arena.vector(values));
          arena.kernel.combine(n, 0.3, first[0], -1.7, first[1], first[target]);
          expectClose(arena.read(first[target], n), plus(scaled(0.3, u), v, -1.7), 0, `length ${n}`);
          const second = [u, v, filled(n, NaN)].map((values) => arena.vector(values));
          arena.kernel.multiply(n, second[0], second[1], second[target]);
          expectClose(
            arena.read(second[target], n),
            u.map((entry, i) => entry * v[i]),
            0,
            `length ${n}`,
          );
        });
      }
    }
  });

  it.each(["dense", "sparse"])("multiplies by a %s matrix and by its transpose", (form) => {
    const sizes = [...range(13).map((i) => i + 1), 16, 17, 35];
    const random = new Seeded(1);
    for (const [rows, columns] of sizes.flatMap((m) => sizes.map((n) => [m, n]))) {
      // Sparse rows run from empty to full.
      const matrix = random.matrix(rows, columns).map((row) => {
        const density = form === "dense" ? 1 : random.pick([0, 0.2, 0.6, 1]);
        return row.map((entry) => (random.uniform() < density ? entry : 0));
      });
      const [x, y] = [random.vector(columns), random.vector(rows)];
      guarded(backend, (arena) => {
        const checked = checkMatrix(form === "dense" ? matrix : sparse(matrix), { columns, reason: "" }, "matrix");
        const record = new Layout(arena).matrix(checked).handle;
        const [down, across] = [rows, columns].map((n) => arena.vector(filled(n, NaN)));
        arena.kernel.product(record, arena.vector(x), down);
        arena.kernel.transposedProduct(record, arena.vector(y), across);
        expectClose(arena.read(down, rows), times(matrix, x), 1e-13, `${rows} × ${columns}`);
        expectClose(arena.read(across, columns), times(transposed(matrix), y), 1e-13, `${rows} × ${columns}`);
      });
    }
  });
});
