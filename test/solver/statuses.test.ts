import { describe, expect, it, onTestFinished, vi } from "vitest";
import {
  type ConvexSet,
  type IterationReport,
  type Operator,
  type Problem,
  solve,
  solveBatch,
} from "../../src/index.js";
import { BACKENDS, METHODS } from "../../src/problem/options.js";
import { expectClose, filled, identity, minus, norm, plus, range, times } from "../support/arithmetic.js";
import { plant, problemOf } from "../support/planted.js";
import { Seeded } from "../support/seeded.js";
import { expectHonest } from "../support/verdict.js";

const line: ConvexSet = { type: "reals", dimension: 1 };
const scalar = (F: (x: number) => number, start = 0, set: ConvexSet = line): Problem => ({
  operator: { type: "custom", evaluate: (x, out) => out.set([F(x[0])]) },
  set,
  start: [start],
});
/** No direct stage serves a custom set, so every method takes many steps. */
const slow = plant(new Seeded(1), "custom", 6, { flavour: "skew", rows: 2 });

describe.each(BACKENDS.flatMap((backend) => METHODS.map((method) => ({ backend, method }))))(
  "$method on $backend",
  (options) => {
    it("solves at the start without a step, even with none allowed", () => {
      const result = solve(
        scalar((x) => x - 2, 2),
        { ...options, maxIterations: 0 },
      );
      expect(result).toMatchObject({
        status: "solved",
        iterations: 0,
        evaluations: 1,
        residual: 0,
        message: expect.stringMatching(/^Solved/),
      });
    });

    it("reports each iterate, and returns the best at the iteration limit", () => {
      const reports: IterationReport[] = [];
      const onIteration = (report: IterationReport) => void reports.push({ ...report, x: report.x.slice() });
      const plain = { ...slow, rows: undefined };
      const result = solve(problemOf(plain), { ...options, maxIterations: 5, onIteration });
      expect(result).toMatchObject({
        status: "iteration-limit",
        iterations: 5,
        message: expect.stringMatching(/after 5 iterations.*`maxIterations`/),
      });
      expect(reports.map(({ iteration }) => iteration)).toEqual(range(6));
      expectClose(
        reports.map(({ step }) => step),
        reports.map(({ x }, i) => norm(minus(x, reports[Math.max(i - 1, 0)].x))),
        1e-14,
      );
      expect(result.x).toEqual(reports.toSorted((a, b) => a.residual - b.residual)[0].x);
      expectHonest(plain, result);
    });

    it("stops for the clock, for `false` and for a signal", () => {
      const controller = new AbortController();
      for (const [stop, status, iterations, message] of [
        [{ timeoutMs: 0 }, "time-limit", 0, /`timeoutMs`/],
        [{ onIteration: ({ iteration }: IterationReport) => iteration < 3 }, "aborted", 3, /as `start`/],
        [{ signal: AbortSignal.abort() }, "aborted", 0, /Aborted/],
        [
          {
            signal: controller.signal,
            onIteration: ({ iteration }: IterationReport) => void (iteration === 2 && controller.abort()),
          },
          "aborted",
          2,
          /Aborted/,
        ],
      ] as const) {
        const result = solve(problemOf(slow), { ...options, ...stop });
        expect(result).toMatchObject({ status, iterations, message: expect.stringMatching(message) });
        expectHonest(slow, result);
      }
    });

    it("says when F is not finite at the start, or just beyond it", () => {
      expect(
        solve(
          scalar((x) => Math.log(x - 1000), -1),
          options,
        ),
      ).toMatchObject({
        status: "not-finite",
        x: Float64Array.of(-1),
        message: expect.stringMatching(/at the start/),
      });
      expect(
        solve(
          scalar((x) => (x < 1 ? NaN : 1), 1),
          options,
        ),
      ).toMatchObject({
        status: "not-finite",
        x: Float64Array.of(1),
        residual: 1,
        message: expect.stringMatching(/however short/),
      });
      expect(solve({ operator: { type: "custom", evaluate: () => {} }, set: line }, options).status).toBe("not-finite");
    });

    it("shortens a step that leaves the domain of F", () => {
      const result = solve(
        scalar((x) => 10 * Math.log(x), 5, { type: "orthant", dimension: 1 }),
        options,
      );
      expect(result.status).toBe("solved");
      expectClose(result.x, [1], 1e-8);
    });

    it("stalls at a jump and points to `subdifferential`, unless it is `auto`", () => {
      const result = solve(
        scalar((x) => (x >= 0 ? 1 : -1)),
        options,
      );
      expect(result).toMatchObject(
        options.method === "auto"
          ? { status: "solved", x: { 0: expect.closeTo(0, 7) }, spread: expect.closeTo(0, 7) }
          : { status: "stalled", residual: 1, message: expect.stringContaining("`subdifferential`") },
      );
    });

    it("diverges where F pushes one way for ever", () => {
      const result = solve(
        scalar((x) => -1 - Math.abs(x)),
        options,
      );
      expect(result).toMatchObject({ status: "diverged", message: expect.stringMatching(/Bound the set/) });
      expect(result.residual).toBeLessThanOrEqual(1);
    });

    it("is not fooled by a huge x that swallows F", () => {
      const sets: ConvexSet[] = [
        { type: "reals", dimension: 2 },
        { type: "orthant", dimension: 2 },
        { type: "simplex", dimension: 2, total: 2e20 },
        { type: "boxSection", weights: [1, 1], min: 0 },
        { type: "ball", center: [0, 0], radius: 1e21 },
        { type: "l1Ball", dimension: 2, radius: 1e21 },
        { type: "secondOrderCone", dimension: 2, slope: 2 },
        { type: "custom", dimension: 2, project: (x, out) => out.set(x) },
      ];
      const operator: Operator = { type: "custom", evaluate: (_, out) => out.set([-1, -2]) };
      for (const set of sets) {
        const result = solve({ operator, set, start: [1e20, 1e20] }, { ...options, maxIterations: 1 });
        expect(result.status, set.type).not.toBe("solved");
        expect(result.residual, set.type).toBeGreaterThan(0.5);
      }
    });
  },
);

describe("rounding", () => {
  it("is named when it alone keeps a point from being an answer", () => {
    const result = solve(
      problemOf({ set: { type: "simplex", dimension: 2, total: 2e12 }, matrix: identity(2), offset: [0, 0] }),
    );
    expect(result).toMatchObject({
      status: "stalled",
      x: Float64Array.of(1e12, 1e12),
      message: expect.stringMatching(/rounding error/),
    });
  });

  it("does not keep a large exact answer on a box from being one", () => {
    const result = solve(
      problemOf({ set: { type: "orthant", dimension: 2 }, matrix: identity(2), offset: [-1e12, 1e12] }),
    );
    expect(result).toMatchObject({ status: "solved", x: Float64Array.of(1e12, 0) });
  });

  it("does not make an answer of a huge x that swallows a term of M x", () => {
    // The first row is x₁ + x₂ − x₃ with x₂ = 1, and the others hold x₁ = x₃: so it is 1, but rounds to 0.
    const problem = problemOf({
      set: { type: "box", lower: [null, 1, null], upper: [null, 1, null] },
      matrix: [
        [1, 1, -1],
        [-1, 0, 0],
        [-1, 0, 1],
      ],
      offset: [0, 0, 0],
      start: [1e17, 1, 1e17],
    });
    for (const backend of BACKENDS) {
      expect(solve(problem, { backend, maxIterations: 50 }).status).not.toBe("solved");
      expect(solveBatch(problem, { "operator.offset[1]": [0] }, { backend, maxIterations: 50 }).status).not.toContain(
        "solved",
      );
    }
  });
});

describe("a long Newton phase", () => {
  /** An obstacle on a string. Cheap steps would need some n² iterations, so `auto` turns to Newton's method. */
  function obstacle(n: number): Problem {
    const indices = range(n).flatMap((i) => [Math.max(i - 1, 0), i, Math.min(i + 1, n - 1)]);
    const data = indices.map((_, k) => (k % 3 === 1 ? 2 : k === 0 || k === 3 * n - 1 ? 0 : -1) * n);
    return {
      operator: {
        type: "affine",
        matrix: { shape: [n, n], data, indices, indptr: range(n + 1).map((i) => 3 * i) },
        offset: filled(n, 10 / n),
      },
      set: { type: "box", lower: range(n).map((i) => 0.2 * Math.sin((20 * i) / n) - 0.5), upper: filled(n, Infinity) },
    };
  }

  it("can be aborted at its last steps", () => {
    const problem = obstacle(1000);
    const { status, iterations } = solve(problem);
    expect(status).toBe("solved");
    for (const last of [iterations - 1, iterations - 2, iterations - 5]) {
      expect(solve(problem, { onIteration: ({ iteration }) => iteration < last })).toMatchObject({
        status: "aborted",
        iterations: last,
      });
    }
  });

  it.each(BACKENDS)("ends when the clock runs out just before a factorisation, on %s", (backend) => {
    const plain = plant(new Seeded(1), "orthant", 130, { flavour: "badly scaled" });
    let [now, jacobians] = [0, 0];
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const operator: Operator = {
      type: "custom",
      evaluate: (x, out) => out.set(plus(times(plain.matrix, x), plain.offset)),
      jacobian: (_, out) => {
        out.set(plain.matrix.flat());
        if (++jacobians === 3) now = 2000;
      },
    };
    const result = solve({ operator, set: plain.set }, { backend, timeoutMs: 1000 });
    expect(result.status).toBe("time-limit");
    expect(jacobians).toBeLessThanOrEqual(4);
    expectHonest(plain, result);
  });
});
