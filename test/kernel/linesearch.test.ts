import { describe, expect, it } from "vitest";
import type { Operator, Problem } from "../../src/index.js";
import { SearchFailure, Test } from "../../src/kernel/records.js";
import { BACKENDS } from "../../src/problem/options.js";
import {
  dot,
  expectClose,
  filled,
  identity,
  minus,
  type Numbers,
  norm,
  plus,
  range,
  scaled,
  times,
  transposed,
} from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { plant, problemOf } from "../support/planted.js";
import { BOUNDED_KINDS, KINDS, randomSet } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { distanceTo, slowProject, slowSupport } from "../support/slow-sets.js";

const [SIGMA, GAMMA] = [0.4, 0.8];

describe.each(BACKENDS)("the %s kernel", (backend) => {
  it.each(KINDS)("steps, and projects onto a cut, over %s", (kind) => {
    for (const n of range(12).map((i) => i + 1)) {
      const random = new Seeded(n);
      const plain = plant(random, kind, n);
      const x = slowProject(plain.set, plain.start as number[]);
      const normal = random.vector(n);
      // Any P(x − λ·normal) is the projection onto the cut that passes through it.
      const expected = slowProject(plain.set, plus(x, normal, -0.7));
      const depth = dot(normal, minus(x, expected));
      guarded(backend, (arena) => {
        const { vi, start } = arena.vi(problemOf(plain));
        const [direction, out] = [vi.vector(), vi.vector()];
        direction.values.set(normal);
        vi.projectStep(start.point, 0.7, direction, out);
        expectClose(out.values, expected, 1e-13, `step, size ${n}`);
        if (depth > 1e-6) vi.projectOntoCut(start.point, direction, depth, out);
        expectClose(out.values, expected, 1e-8, `cut, size ${n}`);
      });
    }
  });

  it("searches in a metric, and leaves its measures in that metric", () => {
    for (const n of range(12).map((i) => i + 2)) {
      const random = new Seeded(n);
      const plain = plant(random, "orthant", n);
      const metric = range(n).map(() => random.uniform(0.2, 5));
      const weighted = (v: Numbers, power: number) => metric.map((entry, i) => entry ** power * v[i]);
      guarded(backend, (arena) => {
        const { vi, start } = arena.vi(problemOf(plain));
        vi.rescale(Float64Array.from(metric, Math.sqrt));
        const eta = vi.linesearch(start, Test.lipschitz, 10, SIGMA, GAMMA);
        const y = slowProject(plain.set, plus(start.point.values, weighted(start.value.values, 1), -eta));
        const r = minus(start.point.values, y);
        const change = times(plain.matrix, r);
        expectClose([...vi.trialPoint.values, ...vi.gap.values], [...y, ...r], 1e-13);
        const measures = [dot(r, weighted(r, -1)), dot(change, r), dot(change, weighted(change, 1))];
        expectClose([vi.gapSquared, vi.alignment, vi.changeSquared], measures, 1e-11);
        expect(eta).toBeGreaterThan(0);
        expect(eta * Math.sqrt(measures[2] / measures[0])).toBeLessThanOrEqual(SIGMA);
      });
    }
  });

  describe.each(BOUNDED_KINDS)("with t in %s", (kind) => {
    it.each(["family", "oracle"])("takes the first η at which some v passes, for a %s", (type) => {
      let rescues = 0;
      for (const seed of range(36)) {
        const random = new Seeded(seed);
        const [n, k] = [random.integer(2, 7), random.integer(2, 5)];
        const plain = plant(random, "orthant", n, { rows: seed % 2 ? random.integer(1, 3) : 0 });
        const over = randomSet(random, kind, k, true);
        const b = random.matrix(n, k, 0.3);
        const pick = slowProject(over, random.vector(k));
        const member = (x: Numbers, t: Numbers) => plus(plus(times(plain.matrix, x), plain.offset), times(b, t));
        const furthest = (d: Numbers) => {
          const g = times(transposed(b), d);
          return slowProject(over, scaled(1e8 / (norm(g) || 1), g));
        };
        const operator: Operator =
          type === "family"
            ? { type, base: { type: "affine", matrix: plain.matrix, offset: plain.offset }, matrix: b, over, pick }
            : {
                type: "oracle",
                select: (x, out) => out.set(member(x, pick)),
                support: (x, d, out) => out.set(member(x, furthest(d))),
              };
        const test = [Test.paper, Test.segmentValue, Test.segmentChange][seed % 3];

        guarded(backend, (arena) => {
          const { vi, start } = arena.vi({ ...problemOf(plain), operator });
          if (start.residual === 0) return;
          const probe = vi.iterate();
          const [x, u] = [[...start.point.values], [...start.value.values.subarray(0, vi.size)]];
          /** By how much the test fails at η: with v, with the pick, and with the best element of F(y). */
          const excess = (eta: number, v: Numbers = []) => {
            vi.projectStep(start.point, test === Test.paper ? eta : 1, start.value, probe.point);
            const r = minus(x, probe.point.values);
            if (test !== Test.paper) probe.point.values.set(plus(x, r, -eta));
            vi.evaluate(probe);
            const g = times(transposed(b), r.slice(0, n));
            const of = (vr: number) =>
              test === Test.segmentValue
                ? SIGMA * dot(r, r) - vr
                : (test === Test.paper ? eta : 1) * (dot(u, r) - vr) - SIGMA * dot(r, r);
            const own = dot(r, probe.value.values);
            return { given: of(dot(r, v)), own: of(own), best: of(own + slowSupport(over, g) - dot(g, pick)) };
          };
          let expected = 1;
          while (excess(expected).best > 0) expected *= GAMMA;
          const eta = vi.linesearch(start, test, 1, SIGMA, GAMMA);
          expect(eta, `seed ${seed}`).toBe(expected);
          const { given, own, best } = excess(eta, vi.trialValue.values.slice());
          // The pick is kept whenever it passes.
          expectClose([given], [own <= 0 ? own : best], 1e-5, `seed ${seed}`);
          rescues += Number(own > 0);
        });
      }
      expect(rescues).toBeGreaterThan(3);
    });

    it("takes v from F(y) itself", () => {
      for (const seed of range(20)) {
        const random = new Seeded(seed);
        const over = randomSet(random, kind, 3, true);
        const base: Operator = { type: "affine", matrix: identity(3), offset: random.vector(3) };
        guarded(backend, (arena) => {
          const { vi, start } = arena.vi({
            set: { type: "reals", dimension: 3 },
            operator: { type: "family", base, matrix: identity(3), over },
          });
          vi.linesearch(start, Test.paper, 1, SIGMA, GAMMA);
          const t = minus(vi.trialValue.values, plus(vi.trialPoint.values, base.offset));
          expect(distanceTo(over, t), `seed ${seed}`).toBeLessThan(1e-12);
        });
      }
    });
  });

  it("tells a jump from a value that is not finite, and counts its trials", () => {
    for (const [beyond, failure] of [
      [-1, SearchFailure.noStepPasses],
      [NaN, SearchFailure.notFinite],
    ]) {
      const problem: Problem = {
        operator: { type: "custom", evaluate: (x, out) => out.set(filled(1, x[0] === 0 ? 1 : beyond)) },
        set: { type: "reals", dimension: 1 },
      };
      guarded(backend, (arena) => {
        const { vi, start } = arena.vi(problem);
        expect([vi.linesearch(start, Test.paper, 1, SIGMA, GAMMA, 5), vi.evaluations]).toEqual([failure, 6]);
        expect(vi.linesearch(start, Test.paper, 1, SIGMA, GAMMA)).toBe(failure);
      });
    }
  });
});
