import { describe, expect, it } from "vitest";
import type { ConvexSet } from "../../src/index.js";
import { blockAt } from "../../src/kernel/algorithms/blocks.js";
import { rightAngleUnits } from "../../src/kernel/algorithms/newton/smoothing/cone.js";
import { bordersOf, smooth } from "../../src/kernel/algorithms/newton/smoothing/smooth.js";
import { layOutSmoothed } from "../../src/linear/linearisation.js";
import { dot, expectClose, largest, minus, type Numbers, plus, range, scaled } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { DATA_KINDS, randomSet } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { distanceTo, slowProject } from "../support/slow-sets.js";

const STEP = 1e-6;

function smoothed(set: ConvexSet, z: Numbers, width: number, unit: number) {
  return guarded("reference", (arena) => {
    const [n, record] = [z.length, arena.set(set)];
    const out = layOutSmoothed(arena, n, 2).handle;
    out.parts = layOutSmoothed(arena, 2 * n, 1).handle;
    arena.heap.numbers.fill(unit, out.scale / 8, out.scale / 8 + n);
    if (set.type === "secondOrderCone") rightAngleUnits(out.scale, blockAt(record, 0));
    smooth(out, record, arena.vector(z), width);
    const [scale, point, normal, slope, push, ...borders] = [
      out.scale,
      out.point,
      out.normal,
      out.slope,
      out.push,
      out.border,
      out.secondBorder,
    ].map((address) => arena.read(address, n));
    return {
      scale,
      point,
      normal,
      slope,
      push,
      borders,
      weights: arena.read(out.weights, bordersOf(blockAt(record, 0))),
    };
  });
}

/** P′d in scaled units. The borders are orthonormal, so the stated form inverts to S (I − Σ b bᵀ w / (1 + w)) S. */
function derivative({ slope, borders, weights }: ReturnType<typeof smoothed>, d: Numbers): number[] {
  const roots = Array.from(slope, Math.sqrt);
  const inner = roots.map((root, i) => root * d[i]);
  const bent = [...weights].reduce(
    (v, weight, k) => plus(v, borders[k], -(1 - 1 / (1 + weight)) * dot(borders[k], inner)),
    inner,
  );
  return roots.map((root, i) => root * bent[i]);
}

describe.each(DATA_KINDS.filter((kind) => kind !== "product"))("the smoothed projection onto %s", (kind) => {
  const cases = range(60).map((seed) => {
    const random = new Seeded(seed);
    const n = random.integer(1, 7);
    const [set, z, d] = [randomSet(random, kind, n), random.vector(n, random.pick([0.3, 2])), random.vector(n)];
    return { set, z, d, width: random.pick([0.01, 0.3, 2]), unit: random.pick([1, 0.4, 3]), label: `seed ${seed}` };
  });

  it("stays in the set, with the normal x − z", () => {
    for (const { set, z, width, unit, label } of cases) {
      const { point, normal, scale } = smoothed(set, z, width, unit);
      expect(distanceTo(set, point), label).toBeLessThan(1e-11);
      expectClose(
        normal.map((entry, i) => entry * scale[i]),
        minus(point, z),
        1e-11,
        label,
      );
    }
  });

  it("is the projection itself at width 0", () => {
    for (const { set, z, unit, label } of cases) {
      // A cone is projected in units that make its slope 1.
      const plain = set.type === "secondOrderCone" ? { ...set, slope: 1 } : set;
      expectClose(smoothed(plain, z, 0, unit).point, slowProject(plain, z), 1e-12, label);
    }
  });

  it("has the derivative that it states", () => {
    for (const { set, z, d, width: given, unit, label } of cases) {
      for (const width of [0, given]) {
        const state = smoothed(set, z, width, unit);
        const move = state.scale.map((scale, i) => scale * d[i]);
        const [above, below] = [STEP, -STEP].map((step) => smoothed(set, plus(z, move, step), width, unit).point);
        const expected = minus(above, below).map((change, i) => change / (2 * STEP * state.scale[i]));
        expectClose(derivative(state, d), expected, 1e-6, `${label}, width ${width}`);
      }
    }
  });

  it("moves with the width as its push says: w² ∂x/∂w² = P′ push", () => {
    for (const { set, z, width, unit, label } of cases) {
      const state = smoothed(set, z, width, unit);
      const [above, below] = [STEP, -STEP].map((step) => smoothed(set, z, width * Math.sqrt(1 + step), unit).point);
      const expected = scaled(1 / (2 * STEP), minus(above, below)).map((change, i) => change / state.scale[i]);
      expectClose(derivative(state, state.push), expected, 1e-6 * (1 + largest(expected)), label);
    }
  });
});
