import { describe, expect, it } from "vitest";
import type { Method } from "../../src/index.js";
import { Inequality } from "../../src/inequality/inequality.js";
import { BACKENDS, checkOptions, METHODS } from "../../src/problem/options.js";
import { checkProblem } from "../../src/problem/validation/validate.js";
import { Iteration } from "../../src/solver/iteration.js";
import { dot, expectClose, minus, norm, plus, range, times } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { traced } from "../support/iterates.js";
import { type Plain, plant, problemOf } from "../support/planted.js";
import { DATA_KINDS, KINDS } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";

const NAMED = METHODS.filter((method) => method !== "auto");
const [SIGMA, GAMMA, MU] = [0.3, 0.6, 0.8];

/** The first update of a method, from its definition. */
function firstUpdate(method: Method, { set, matrix, offset }: Plain, x: number[]): number[] {
  const F = (at: number[]) => plus(times(matrix, at), offset);
  const stepped = (direction: number[], length: number) => slowProject(set, plus(x, direction, -length));
  const u = F(x);
  if (method === "contraction" || method === "korpelevich") {
    for (let eta = MU; ; ) {
      const y = stepped(u, eta);
      const [r, v] = [minus(x, y), F(y)];
      const kappa = (eta * norm(minus(u, v))) / norm(r);
      const d = plus(r, minus(u, v), -eta);
      if (kappa <= SIGMA) return stepped(v, method === "korpelevich" ? eta : (eta * 1.9 * dot(r, d)) / dot(d, d));
      eta *= GAMMA / Math.max(1, kappa);
    }
  }
  const r = minus(x, stepped(u, MU));
  const passes = (v: number[]) =>
    method === "hyperplane" ? dot(v, r) >= SIGMA * dot(r, r) : dot(minus(u, v), r) <= SIGMA * dot(r, r);
  let eta = 1;
  while (!passes(F(plus(x, r, -eta)))) eta *= GAMMA;
  const z = plus(x, r, -eta);
  const v = F(z);
  if (method === "segment") return stepped(v, dot(v, minus(x, z)) / dot(v, v));
  const normal = method === "hyperplane" ? v : plus(v, r, eta);
  const constant = method === "hyperplane" ? 0 : eta * (1 - eta) * dot(r, r) - eta * MU * dot(u, r);
  let [low, high] = [0, 1e4];
  for (let pass = 0; pass < 60; pass++) {
    const middle = (low + high) / 2;
    if (dot(normal, minus(stepped(normal, middle), z)) + constant > 0) low = middle;
    else high = middle;
  }
  return stepped(normal, high);
}

describe.each(NAMED)("%s", (method) => {
  it("has the same iterates on both backends, and never moves away from the solution", () => {
    for (const [seed, kind] of [...KINDS, ...KINDS].entries()) {
      const isLifted = seed >= KINDS.length;
      const plain = plant(
        new Seeded(seed),
        kind,
        3 + (seed % 9),
        isLifted ? { rows: seed % 3, kinks: 1 + (seed % 2) } : {},
      );
      const [fast, slow] = BACKENDS.map((backend) =>
        traced(problemOf(plain), { method, backend, maxIterations: 20, tolerance: 1e-4 }),
      );
      expect([fast.status, fast.iterations, fast.evaluations], kind).toEqual([
        slow.status,
        slow.iterations,
        slow.evaluations,
      ]);
      expectClose(fast.points.flat(), slow.points.flat(), 1e-7, kind);
      // With more unknowns than x, it is their joint distance that falls.
      if (isLifted) continue;
      const distances = fast.points.map((x) => norm(minus(x, plain.solution)));
      expect(distances, kind).toEqual(distances.toSorted((a, b) => b - a));
    }
  });
});

it.each(NAMED.filter((method) => method !== "fang-chen-yang"))("%s takes the step that defines it", (method) => {
  for (const [seed, kind] of KINDS.entries()) {
    const plain = plant(new Seeded(seed), kind, 5);
    const { points } = traced(problemOf(plain), { method, sigma: SIGMA, gamma: GAMMA, mu: MU, maxIterations: 1 });
    expectClose(points[1], firstUpdate(method, plain, points[0]), 1e-9, kind);
  }
});

it.each(BACKENDS)("auto writes past the end of nothing on %s", (backend) => {
  for (const seed of range(27)) {
    const extras = { flavour: "rank-deficient", rows: seed % 4, kinks: seed % 2 } as const;
    const problem = checkProblem(problemOf(plant(new Seeded(seed), DATA_KINDS[seed % 9], 3 + seed, extras)));
    guarded(backend, (arena) => {
      expect(new Iteration(new Inequality(problem, arena), checkOptions({ backend })).run(Infinity)).toBe("solved");
    });
  }
});
