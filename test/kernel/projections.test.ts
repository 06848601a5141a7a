import { describe, expect, it } from "vitest";
import { type ConvexSet, naturalResidual, project } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { dot, expectClose, filled, largest, minus, norm, plus, range, scaled } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { BOUNDED_KINDS, KINDS, randomSet } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { distanceTo, slowProject, slowSupport } from "../support/slow-sets.js";

const LENGTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 16, 17, 33];

const section = (weights: number[], lower: number[], upper: number[], min: number, max = min): ConvexSet => ({
  type: "boxSection",
  weights,
  lower,
  upper,
  min,
  max,
});

const EDGES: [string, ConvexSet, number[], number[]][] = [
  ["a simplex of total 0", { type: "simplex", dimension: 3, total: 0 }, [3, -1, 3], [0, 0, 0]],
  ["a simplex, all tied", { type: "simplex", dimension: 4 }, filled(4, -7), filled(4, 0.25)],
  ["a simplex, tied at the threshold", { type: "simplex", dimension: 3 }, [2, 1, 1], [1, 0, 0]],
  ["a simplex, huge common part", { type: "simplex", dimension: 3 }, [1e300, -1e300, 1e300], [0.5, 0, 0.5]],
  ["a simplex, widest spread", { type: "simplex", dimension: 3 }, [-1.7e308, 1.7e308, -1.7e308], [0, 1, 0]],
  ["a ball of radius 0", { type: "ball", center: [1, 2], radius: 0 }, [5, 5], [1, 2]],
  ["a ball of radius 0, at its centre", { type: "ball", center: [1, 2], radius: 0 }, [1, 2], [1, 2]],
  ["a ball, where squares overflow", { type: "ball", center: [0, 0], radius: 5 }, [3e200, -4e200], [3, -4]],
  ["an ℓ₁ ball of radius 0", { type: "l1Ball", dimension: 3, radius: 0 }, [1, -1, 0], [0, 0, 0]],
  ["an ℓ₁ ball, where the sum overflows", { type: "l1Ball", dimension: 2, radius: 2 }, [1e308, -1e308], [1, -1]],
  ["a cone of slope 0", { type: "secondOrderCone", dimension: 3, slope: 0 }, [2, 1, 1], [2, 0, 0]],
  ["a cone of slope 0, from behind", { type: "secondOrderCone", dimension: 3, slope: 0 }, [-2, 0, 0], [0, 0, 0]],
  ["a cone, from its polar's edge", { type: "secondOrderCone", dimension: 3 }, [-5, 3, 4], [0, 0, 0]],
  [
    "a cone, where squares overflow",
    { type: "secondOrderCone", dimension: 3 },
    [0, 6e200, 8e200],
    [5e200, 3e200, 4e200],
  ],
  ["a section with no weight", section([0, 0], [0, 0], [1, 1], 0), [2, -1], [1, 0]],
  ["a section that is the top corner", section([1, 2, 3], [0, 0, 0], [1, 1, 1], 6), [-5, 0.5, 9], [1, 1, 1]],
  ["a section that is a mixed corner", section([1, -2, 0], [0, 0, 0], [1, 1, 1], -2), [4, -3, 0.5], [0, 1, 0.5]],
  ["a section, across a long flat piece", section([1, 1], [0, 0], [1, 1], 1.5), [1e12, -1e12], [1, 0.5]],
  ["a section, from a huge tie", section([1, 1], [0, 0], [1, 1], 1), [1e100, 1e100], [0.5, 0.5]],
  ["a section with unlike weights", section([1e-9, 1], [0, 0], [1e9, 1], 1.5), [0, 0], [5e8, 1]],
  ["a section with tiny weights", section([1e-100, 1e-100], [0, 0], [1, 1], 1e-100), [3, 3], [0.5, 0.5]],
  ["a section with huge weights", section([1e100, 1e100], [0, 0], [1, 1], 1e100), [3, 3], [0.5, 0.5]],
];

describe.each(BACKENDS)("the %s kernel", (backend) => {
  const projected = (set: ConvexSet, z: number[]): number[] =>
    guarded(backend, (arena) => {
      const point = arena.vector(z);
      arena.kernel.project(arena.set(set), point);
      return arena.read(point, z.length);
    });

  it.each(KINDS)("projects onto %s as the slow twin does", (kind) => {
    for (const seed of range(120)) {
      const random = new Seeded(seed);
      const n = LENGTHS[seed % LENGTHS.length];
      const set = randomSet(random, kind, n);
      const near = random.vector(n, random.pick([1e-3, 1, 3, 1e3, 1e7]));
      // Whole numbers make ties, and a projected point sits exactly on the corners.
      for (const z of [near, random.vector(n).map(Math.round), slowProject(set, near)]) {
        expectClose(projected(set, z), slowProject(set, z), 1e-13 * (1 + largest(z)), `seed ${seed}`);
      }
    }
  });

  it.each(BOUNDED_KINDS)("lands on the face of %s that a far point looks at", (kind) => {
    for (const seed of range(100)) {
      const random = new Seeded(seed);
      const n = random.pick(LENGTHS);
      const set = randomSet(random, kind, n, true);
      const direction = random.vector(n);
      const far = random.pick([1e10, 1e15, 1e20, 1e40, 1e100, 1e200]);
      const x = projected(set, scaled(far, direction));
      expect(distanceTo(set, x), `seed ${seed}, ${far}`).toBeLessThan(1e-12);
      // On a section, z − λ·weights is only as exact as z.
      const tolerance = 1e-7 + (JSON.stringify(set).includes("boxSection") ? 1e-14 * far : 0);
      expectClose([dot(direction, x)], [slowSupport(set, direction)], tolerance, `seed ${seed}, ${far}`);
    }
  });

  it.each(EDGES)("projects onto %s", (_, set, z, expected) => {
    expectClose(projected(set, z), expected, 1e-14 * largest(expected));
  });

  it("projects onto thousands of blocks in one call", () => {
    const random = new Seeded(1);
    const set = randomSet(random, "product", 6000);
    const z = random.vector(6000, 2);
    expectClose(projected(set, z), slowProject(set, z), 1e-12);
  });

  it.each(KINDS)("returns from a point of %s that is not finite", (kind) => {
    for (const bad of [NaN, Infinity, -Infinity]) {
      for (const place of range(5)) {
        const random = new Seeded(place);
        expect(projected(randomSet(random, kind, 5), random.vector(5).with(place, bad))).toHaveLength(5);
      }
    }
  });

  it.each(KINDS)("takes the residual on %s, with its squared norm", (kind) => {
    for (const n of LENGTHS) {
      const random = new Seeded(n);
      const set = randomSet(random, kind, n);
      const [x, value] = [slowProject(set, random.vector(n)), random.vector(n)];
      const mu = random.pick([1, 0.01, 7]);
      const expected = minus(x, slowProject(set, plus(x, value, -mu)));
      guarded(backend, (arena) => {
        const out = arena.vector(filled(n, NaN));
        const squares = arena.kernel.residual(arena.set(set), arena.vector(x), arena.vector(value), mu, out);
        expectClose([...arena.read(out, n), Math.sqrt(squares)], [...expected, norm(expected)], 1e-12, `length ${n}`);
      });
    }
  });
});

describe("project and naturalResidual", () => {
  it("return copies, and leave their arguments alone", () => {
    const point = Float64Array.of(2, 0, -1);
    const first = project({ type: "simplex", dimension: 3 }, point);
    project({ type: "orthant", dimension: 3 }, [7, 8, 9]);
    expect([[...first], [...point]]).toEqual([
      [1, 0, 0],
      [2, 0, -1],
    ]);
  });

  it("does not let a huge x swallow the value on a box", () => {
    const box: ConvexSet = { type: "box", lower: [0, null, 0], upper: [null, null, 1e30] };
    expect([...naturalResidual(box, [1e20, -1e20, 1e30], [1, -2, -3], 0.5)]).toEqual([0.5, -1, 0]);
  });
});
