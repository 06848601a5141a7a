// The results of Fang, Chen and Yang (2013), as properties of what the library computes.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { naturalResidual, type Problem, project, solve } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { dot, expectClose, minus, norm, plus, times } from "../support/arithmetic.js";
import { traced } from "../support/iterates.js";
import { FLAVOURS, type Plain, plant, problemOf } from "../support/planted.js";
import { KINDS, randomSet } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";

const RUNS = { seed: 2013, numRuns: 300 };
const method = "fang-chen-yang";

const entries = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ min: -100, max: 100, noNaN: true }));
const setsWithPoints = fc
  .tuple(fc.nat(), fc.constantFrom(...KINDS), fc.integer({ min: 1, max: 9 }))
  .chain(([seed, kind, n]) => {
    const point = fc.array(entries, { minLength: n, maxLength: n });
    return fc.tuple(fc.constant(randomSet(new Seeded(seed), kind, n)), point, point);
  });

/** One iteration of Algorithm 2.2, as printed. */
function iteration({ set, matrix, offset }: Plain, x: number[], sigma: number, gamma: number) {
  const F = (at: number[]) => plus(times(matrix, at), offset);
  const u = F(x);
  for (let eta = 1; ; eta *= gamma) {
    const y = slowProject(set, plus(x, u, -eta));
    const [r, v] = [minus(x, y), F(y)];
    if (eta * dot(minus(u, v), r) > sigma * dot(r, r)) continue;
    const d = plus(r, v, eta);
    return { eta, r, d, next: slowProject(set, plus(x, d, (-(1 - sigma) * dot(r, r)) / dot(d, d))) };
  }
}

type Step = ReturnType<typeof iteration> & { x: number[]; actual: number[]; sigma: number; gamma: number };

/** Checks each step that the library takes on planted monotone problems. */
function forEachStep(check: (step: Step, plain: ReturnType<typeof plant>) => void): void {
  const share = fc.integer({ min: 1, max: 9 }).map((tenths) => tenths / 10 + 0.013);
  const flavours = fc.constantFrom(...FLAVOURS.slice(0, 4));
  const cases = fc.tuple(fc.nat(), fc.constantFrom(...KINDS), flavours, fc.constantFrom(...BACKENDS), share, share);
  const property = fc.property(cases, ([seed, kind, flavour, backend, sigma, gamma]) => {
    const plain = plant(new Seeded(seed), kind, 2 + (seed % 6), { flavour });
    const { status, points } = traced(problemOf(plain), {
      method,
      backend,
      sigma,
      gamma,
      maxIterations: 8,
      tolerance: 1e-4,
    });
    expect(["solved", "iteration-limit"]).toContain(status);
    for (const [i, x] of points.slice(0, -1).entries()) {
      check({ ...iteration(plain, x, sigma, gamma), x, actual: points[i + 1], sigma, gamma }, plain);
    }
  });
  fc.assert(property, { ...RUNS, numRuns: 100 });
}

describe("the paper's results", () => {
  it("Lemma 2.4: P makes an obtuse angle with the set, and is firmly nonexpansive", () => {
    const property = fc.property(setsWithPoints, ([set, a, b]) => {
      const [p, q] = [project(set, a), project(set, b)];
      expect(dot(minus(a, p), minus(q, p))).toBeLessThanOrEqual(1e-9);
      expect(norm(minus(p, q)) ** 2).toBeLessThanOrEqual(dot(minus(p, q), minus(a, b)) + 1e-9);
    });
    fc.assert(property, RUNS);
  });

  it("Lemma 2.5: ‖r_μ‖ lies between ‖r₁‖ and μ‖r₁‖", () => {
    const property = fc.property(setsWithPoints, fc.integer({ min: -20, max: 20 }), ([set, z, value], tenths) => {
      const mu = 10 ** (tenths / 10);
      const [unit, other] = [1, mu].map((step) => norm(naturalResidual(set, project(set, z), value, step)));
      expect(other).toBeGreaterThanOrEqual(Math.min(1, mu) * unit - 1e-9);
      expect(other).toBeLessThanOrEqual(Math.max(1, mu) * unit + 1e-9);
    });
    fc.assert(property, RUNS);
  });

  it("Algorithm 2.2: each iterate is that of a direct transcription", () => {
    forEachStep(({ actual, next }) => expectClose(actual, next, 1e-10));
  });

  it("Theorem 3.1: d points away from every solution", () => {
    forEachStep(({ x, r, d, sigma }, { solution }) => {
      expect(dot(d, minus(x, solution))).toBeGreaterThanOrEqual((1 - sigma) * dot(r, r) - 1e-12);
    });
  });

  it("Theorem 3.2: the squared distance to a solution falls by (1 − σ)²‖r‖⁴ / ‖d‖²", () => {
    forEachStep(({ x, actual, r, d, sigma }, { solution }) => {
      const fall = norm(minus(x, solution)) ** 2 - norm(minus(actual, solution)) ** 2;
      expect(fall).toBeGreaterThanOrEqual(((1 - sigma) * dot(r, r)) ** 2 / dot(d, d) - 1e-12);
    });
  });

  it("Theorem 3.3: η stays above min(1/2, γσ/L)", () => {
    forEachStep(({ x, eta, sigma, gamma }, plain) => {
      // One evaluation is the start's and one the new point's. Each of the others is a trial.
      const { evaluations } = solve(problemOf({ ...plain, start: x }), { method, sigma, gamma, maxIterations: 1 });
      const taken = gamma ** (evaluations - 3);
      expect(taken).toBeCloseTo(eta, 12);
      expect(taken).toBeGreaterThan(Math.min(0.5, (gamma * sigma) / norm(plain.matrix.flat())));
    });
  });

  it("Theorem 3.3: under an error bound, the distance is O(1/√i)", () => {
    // Here a constraint binds, which is the slow case: an error e falls by η(2 − η)e³/2 a step, with η = 0.9⁷.
    const plain: Plain = {
      set: { type: "orthant", dimension: 2 },
      matrix: [
        [1, 0],
        [0, 1],
      ],
      offset: [1, -1],
      start: [0, 0],
    };
    const { status, points } = traced(problemOf(plain), { method, maxIterations: 6400 });
    expect(status).toBe("iteration-limit");
    const levels = [400, 1600, 6400].map((i) => norm(minus(points[i], [0, 1])) * Math.sqrt(i));
    const limit = 1 / Math.sqrt(0.9 ** 7 * (2 - 0.9 ** 7));
    expectClose(levels, [limit, limit, limit], 0.03);
  });
});

describe.each(BACKENDS)("Example 4.1 on %s", (backend) => {
  const example: Problem = {
    operator: {
      type: "family",
      base: {
        type: "affine",
        matrix: [
          [0, 0, 0],
          [-1, 0, 0],
          [0, -1, 0],
        ],
        offset: [0, 0, 0],
      },
      matrix: [[1], [1], [1]],
      over: { type: "box", lower: [0], upper: [1] },
    },
    set: { type: "simplex", dimension: 3 },
    start: [0, 0.5, 0.5],
  };

  // With σ = ½ the test is an exact tie, which passes. Left to rounding, it fails once and costs an iteration more.
  it.each([
    [1e-3, 37],
    [1e-5, 65],
    [1e-7, 93],
  ])("reaches %d in %d iterations", (tolerance, iterations) => {
    const result = solve(example, { method, backend, tolerance });
    expect(result).toMatchObject({ status: "solved", iterations, selection: Float64Array.of(0) });
    expectClose(result.x, [0, 0, 1], 2 * tolerance);
  });
});
