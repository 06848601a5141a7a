import type { ConvexSet } from "../../src/index.js";
import { dot, range } from "./arithmetic.js";
import type { Seeded } from "./seeded.js";
import { slowProject } from "./slow-sets.js";

export type Kind = ConvexSet["type"];

const BOUNDED_BLOCKS = ["box", "simplex", "boxSection", "ball", "l1Ball"] as const;
const BLOCKS = [...BOUNDED_BLOCKS, "reals", "orthant", "secondOrderCone"] as const;
export const BOUNDED_KINDS: readonly Kind[] = [...BOUNDED_BLOCKS, "product"];
export const DATA_KINDS: readonly Kind[] = [...BLOCKS, "product"];
export const KINDS: readonly Kind[] = [...DATA_KINDS, "custom"];

/** Intervals of every sort: two-sided, one-sided, free and a single point. */
export function randomBounds(random: Seeded, n: number, isBounded = false) {
  const inside = random.vector(n);
  const sorts = inside.map(() => random.pick([...(isBounded ? "bbbbbp" : "bbblufp")]));
  const room = (i: number, open: string) =>
    sorts[i] === "p" ? 0 : sorts[i] === "f" || sorts[i] === open ? Infinity : random.uniform(0.1, 2);
  return {
    inside,
    lower: range(n).map((i) => inside[i] - room(i, "u")),
    upper: range(n).map((i) => inside[i] + room(i, "l")),
  };
}

export function randomSet(random: Seeded, kind: Kind, dimension: number, isBounded = false): ConvexSet {
  switch (kind) {
    case "reals":
    case "orthant":
      return { type: kind, dimension };
    case "box": {
      const { lower, upper } = randomBounds(random, dimension, isBounded);
      return { type: kind, lower, upper };
    }
    case "simplex":
      return { type: kind, dimension, total: random.uniform(0.5, 4) };
    case "boxSection": {
      const { inside, lower, upper } = randomBounds(random, dimension, isBounded);
      const weights = inside.map(() => random.pick([0, 1, 1, -1, -1]) * random.uniform(0.2, 3));
      const level = dot(weights, inside);
      // A level that the box can only just reach would depend on the order of a sum.
      const isLoose = weights.some((weight, i) => weight !== 0 && lower[i] < upper[i]);
      const [below, above] = random.pick([[0.5, 0.3], [Infinity, 0.1], [0.1, Infinity], isLoose ? [0, 0] : [1, 1]]);
      return { type: kind, weights, lower, upper, min: level - below, max: level + above };
    }
    case "ball":
      return { type: kind, center: random.vector(dimension), radius: random.uniform(0.5, 3) };
    case "l1Ball":
      return { type: kind, dimension, radius: random.uniform(0.5, 4) };
    case "secondOrderCone":
      return { type: kind, dimension, slope: random.pick([1, 0.3, 2.5]) };
    case "custom": {
      const hidden = randomSet(random, "l1Ball", dimension);
      return { type: kind, dimension, project: (x, out) => out.set(slowProject(hidden, x)) };
    }
    case "product": {
      const sets: ConvexSet[] = [];
      for (let left = dimension; left > 0; ) {
        const length = random.integer(1, Math.min(left, 5));
        sets.push(randomSet(random, random.pick(isBounded ? BOUNDED_KINDS : DATA_KINDS), length, isBounded));
        left -= length;
      }
      return { type: kind, sets };
    }
  }
}
