import { describe, expect, it } from "vitest";
import { plainParts, Readout } from "../../src/inequality/readout.js";
import { Run } from "../../src/inequality/run.js";
import { Trajectory } from "../../src/inequality/trajectory.js";
import { planChanges } from "../../src/problem/changes/changes.js";
import type { BackendName } from "../../src/problem/options.js";
import { BACKENDS, checkOptions } from "../../src/problem/options.js";
import { PrincipalPivoting } from "../../src/stages/principal-pivoting.js";
import { Context } from "../../src/stages/stage.js";
import { expectClose, identity, minus, norm, plus, range, times } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { FLAVOURS, type Plain, plant, problemOf } from "../support/planted.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";

const SIZES = [...range(18).map((i) => i + 1), 31, 32, 33, 66];

/** One call of the kernel, with an instance for each offset. */
function pivot(backend: BackendName, plain: Plain, offsets = [plain.offset]) {
  const n = plain.offset.length;
  return guarded(backend, (arena) => {
    const { vi } = arena.vi(problemOf(plain));
    const options = checkOptions({ backend });
    vi.shared.set({ tolerance: options.tolerance, aim: options.tolerance });
    const { columns, count } = planChanges(vi.problem, { "operator.offset": offsets.flat() });
    const readout = new Readout(vi, plainParts(vi.lifting));
    const result = readout.room(count);
    [result.residual, result.iterations] = [0, 1].map(() => new Float64Array(count));
    const run = new Run(vi, readout, [columns[0].target], options);
    run.load(columns, 0, count);
    expect(new PrincipalPivoting(new Context(vi, new Trajectory(vi), options)).run(run)).toBe(true);
    run.copyOut(result, result.residual, result.iterations, 0);
    return offsets.map((_, k) => ({
      x: [...result.x.subarray(n * k, n * k + n)],
      value: [...result.value.subarray(n * k, n * k + n)],
      residual: result.residual[k],
      moves: result.iterations[k],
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

  it.each(FLAVOURS)("reports the true residual of each %s problem that it finishes", (flavour) => {
    let finished = 0;
    for (const n of SIZES) {
      const plain = plant(new Seeded(n), "box", n, { flavour });
      const [{ x, value, residual }] = pivot(backend, plain);
      if (!Number.isFinite(residual)) continue;
      finished++;
      expect(slowProject(plain.set, x)).toEqual(x);
      expectClose(
        [residual],
        [norm(minus(x, slowProject(plain.set, minus(x, value))))],
        1e-14 * (1 + norm(x)),
        `size ${n}`,
      );
    }
    // A block of a singular or a mostly skew matrix may have no pivot, and later stages take those.
    const least = { strong: 22, skew: 1, "rank-deficient": 7, degenerate: 16, "badly scaled": 15 };
    expect(finished).toBeGreaterThanOrEqual(least[flavour]);
  });

  it("gives the same bits with stored eliminations as without, also after a failed instance", () => {
    for (const n of SIZES) {
      const random = new Seeded(n);
      const plain = plant(random, "box", n);
      const offsets = [0, 0, 0.01, NaN, 0.1, 3, Infinity, 0].map((size) => plus(plain.offset, random.vector(n), size));
      for (const [k, together] of pivot(backend, plain, offsets).entries()) {
        if (offsets[k].every(Number.isFinite)) expect(together).toEqual(pivot(backend, plain, [offsets[k]])[0]);
        else expect(Number.isFinite(together.residual)).toBe(false);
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

  it("leaves an instance to the outer loop where rounding hides its residual", () => {
    const plain: Plain = { set: { type: "reals", dimension: 1 }, matrix: [[3]], offset: [-3] };
    expect(pivot(backend, plain, [[-3], [-1e12], [-3]]).map(({ residual }) => residual)).toEqual([0, NaN, 0]);
  });

  it("gives up at a zero pivot", () => {
    expect(pivot(backend, { set: { type: "orthant", dimension: 1 }, matrix: [[0]], offset: [-1] })[0].residual).toBe(
      Infinity,
    );
  });
});
