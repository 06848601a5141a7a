import { describe, expect, it } from "vitest";
import { Pivoting } from "../../src/methods/auto/pivoting.js";
import { BACKENDS, type Backend } from "../../src/problem/options.js";
import { expectClose, filled, identity, minus, norm, plus, range, times } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { FLAVOURS, type Plain, plant, problemOf } from "../support/planted.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";

const SIZES = [...range(18).map((i) => i + 1), 31, 32, 33, 66];

/** One call of the kernel, with an instance for each offset. */
function pivot(backend: Backend, plain: Plain, offsets = [plain.offset], toleratedRounding = Infinity) {
  const n = plain.offset.length;
  return guarded(backend, (arena) => {
    const { vi, start } = arena.vi(problemOf(plain));
    const pivoting = Pivoting.of(vi) as Pivoting;
    const [points, values, residuals, moves] = [n, n, 1, 1].map((width) =>
      arena.vector(filled(width * offsets.length)),
    );
    pivoting.aimAtProblem(start.point.address);
    pivoting.aim("offset", arena.vector(offsets.flat()), 8 * n);
    pivoting.tolerateRounding(toleratedRounding);
    pivoting.run(offsets.length, 1e-8, points, values, residuals, moves);
    return offsets.map((_, k) => ({
      x: arena.read(points + 8 * n * k, n),
      value: arena.read(values + 8 * n * k, n),
      residual: arena.read(residuals + 8 * k, 1)[0],
      moves: arena.read(moves + 8 * k, 1)[0],
    }));
  });
}

describe.each(BACKENDS)("pivoting on %s", (backend) => {
  it.each(["reals", "orthant", "box"] as const)("finds the one solution over %s", (kind) => {
    for (const n of SIZES) {
      const plain = plant(new Seeded(n), kind, n);
      for (const start of [undefined, plain.start]) {
        const [{ x, value, residual }] = pivot(backend, { ...plain, start });
        expect(residual, `size ${n}`).toBeLessThan(1e-10);
        expectClose(x, plain.solution, 1e-10, `size ${n}`);
        expectClose(value, plus(times(plain.matrix, x), plain.offset), 1e-12, `size ${n}`);
      }
    }
  });

  it.each(FLAVOURS)("reports the true residual or NaN on a %s problem", (flavour) => {
    for (const n of SIZES) {
      const plain = plant(new Seeded(n), "box", n, { flavour });
      const [{ x, value, residual }] = pivot(backend, plain);
      if (Number.isNaN(residual)) continue;
      expect(slowProject(plain.set, x)).toEqual(x);
      expectClose(
        [residual],
        [norm(minus(x, slowProject(plain.set, minus(x, value))))],
        1e-14 * (1 + norm(x)),
        `size ${n}`,
      );
    }
  });

  it("gives the same bits with stored eliminations as without, also after a failed instance", () => {
    for (const n of SIZES) {
      const random = new Seeded(n);
      const plain = plant(random, "box", n);
      const offsets = [0, 0, 0.01, NaN, 0.1, 3, Infinity, 0].map((size) => plus(plain.offset, random.vector(n), size));
      for (const [k, together] of pivot(backend, plain, offsets).entries()) {
        if (offsets[k].every(Number.isFinite)) expect(together).toEqual(pivot(backend, plain, [offsets[k]])[0]);
        else expect(together.residual).toBeNaN();
      }
    }
  });

  it("stays at a start that is an answer", () => {
    const plain: Plain = {
      set: { type: "orthant", dimension: 3 },
      matrix: identity(3),
      offset: [-1, 2, 0],
      start: [1, 0, 0],
    };
    expect(pivot(backend, plain)).toEqual([{ x: [1, 0, 0], value: [0, 2, 0], residual: 0, moves: 0 }]);
  });

  it("gives no residual where the rounding of M x could exceed what is tolerated", () => {
    const plain: Plain = { set: { type: "orthant", dimension: 3 }, matrix: identity(3), offset: [-1, -1, -1] };
    const offsets = [plain.offset, [-1, -1, -1e12], plain.offset];
    expect(pivot(backend, plain, offsets, 1e-8).map(({ residual }) => residual)).toEqual([0, NaN, 0]);
  });

  it("gives up at a zero pivot", () => {
    expect(
      pivot(backend, { set: { type: "orthant", dimension: 1 }, matrix: [[0]], offset: [-1] })[0].residual,
    ).toBeNaN();
  });
});
