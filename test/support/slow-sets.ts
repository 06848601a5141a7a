// Projections and support functions by other mathematics than the kernels': sorting, corners and bisection.
import type { Bounds, ConvexSet } from "../../src/index.js";
import { dot, filled, largest, minus, type Numbers, norm, plus, range, scaled, sum } from "./arithmetic.js";

type Section = { weights: number[]; lower: number[]; upper: number[]; min: number; max: number };

export function dimensionOf(set: ConvexSet): number {
  if (set.type === "product") return sum(set.sets.map(dimensionOf));
  if (set.type === "box") return set.lower.length;
  if (set.type === "boxSection") return set.weights.length;
  return set.type === "ball" ? set.center.length : set.dimension;
}

export function boundsOf(bounds: Bounds | undefined, length: number, open: number): number[] {
  return range(length).map((i) => bounds?.[i] ?? open);
}

/** Every box is a section whose cut is idle. */
function asSection(set: ConvexSet): Section {
  const n = dimensionOf(set);
  const given: Partial<Omit<Extract<ConvexSet, { type: "boxSection" }>, "type">> =
    set.type === "box" || set.type === "boxSection" ? set : {};
  return {
    weights: Array.from(given.weights ?? filled(n)),
    lower: boundsOf(given.lower, n, set.type === "orthant" ? 0 : -Infinity),
    upper: boundsOf(given.upper, n, Infinity),
    min: given.min ?? -Infinity,
    max: given.max ?? Infinity,
  };
}

function byBlock<Part>(sets: ConvexSet[], vector: number[], visit: (set: ConvexSet, part: number[]) => Part): Part[] {
  let end = 0;
  return sets.map((set) => {
    const start = end;
    end += dimensionOf(set);
    return visit(set, vector.slice(start, end));
  });
}

/** Where a rising function crosses 0 between 0 and `high`. */
function bisect(rising: (t: number) => number, high: number): number {
  let [from, to] = [0, high];
  for (let pass = 0; pass < 70; pass++) {
    if (rising((from + to) / 2) >= 0) to = (from + to) / 2;
    else from = (from + to) / 2;
  }
  return from;
}

function ontoSimplex(z: number[], total: number): number[] {
  const top = Math.max(...z);
  const sorted = z.map((entry) => entry - top).sort((a, b) => b - a);
  const level = Math.max(...sorted.map((_, k) => (sum(sorted.slice(0, k + 1)) - total) / (k + 1)));
  return z.map((entry) => Math.max(entry - top - level, 0));
}

/** The level is linear in the multiplier between the corners at which a coordinate meets a bound. */
function ontoSection(z: number[], { weights, lower, upper, min, max }: Section): number[] {
  const at = (shift: number) => z.map((entry, i) => Math.min(Math.max(entry - shift * weights[i], lower[i]), upper[i]));
  const level = (shift: number) => dot(weights, at(shift));
  const target = Math.min(Math.max(level(0), min), max);
  if (target === level(0)) return at(0);
  const sign = Math.sign(level(0) - target);
  const corners = z
    .flatMap((entry, i) => [lower[i], upper[i]].map((bound) => (sign * (entry - bound)) / weights[i]))
    .filter((corner) => corner > 0 && corner < Infinity)
    .sort((a, b) => a - b);
  const from = corners.findLast((corner) => sign * (level(sign * corner) - target) > 0) ?? 0;
  const to = corners.find((corner) => corner > from) ?? 2 * from + 1;
  const fall = level(sign * from) - level(sign * to);
  return at(sign * (from + (fall === 0 ? 0 : ((to - from) * (level(sign * from) - target)) / fall)));
}

export function slowProject(set: ConvexSet, point: Numbers): number[] {
  const z = Array.from(point);
  switch (set.type) {
    case "product":
      return byBlock(set.sets, z, slowProject).flat();
    case "simplex":
      return ontoSimplex(z, set.total ?? 1);
    case "l1Ball":
      if (sum(z.map(Math.abs)) <= set.radius) return z;
      return ontoSimplex(z.map(Math.abs), set.radius).map((size, i) => size * Math.sign(z[i]));
    case "ball": {
      const away = minus(z, set.center);
      if (norm(away) <= set.radius) return z;
      const unit = scaled(1 / largest(away), away);
      const reach = bisect((t) => norm(scaled(t, unit)) - set.radius, set.radius);
      return plus(set.center, unit, reach);
    }
    case "secondOrderCone": {
      // At the height h the nearest point is in a ball, which leaves a convex function of h to minimise.
      const { slope = 1 } = set;
      const width = norm(z.slice(1));
      const height = bisect((h) => h - z[0] - slope * Math.max(width - slope * h, 0), norm(z));
      return [height, ...scaled(width > 0 ? Math.min((slope * height) / width, 1) : 0, z.slice(1))];
    }
    case "custom": {
      const out = new Float64Array(z.length);
      set.project(Float64Array.from(z), out);
      return [...out];
    }
    default:
      return ontoSection(z, asSection(set));
  }
}

export function distanceTo(set: ConvexSet, point: Numbers): number {
  return norm(minus(point, slowProject(set, point)));
}

/** The greatest ⟨g, x⟩ over the set. Toward an open side, a term within `slack` of 0 counts as 0. */
export function slowSupport(set: ConvexSet, direction: Numbers, slack = 0): number {
  const g = Array.from(direction);
  switch (set.type) {
    case "product":
      return sum(byBlock(set.sets, g, (block, part) => slowSupport(block, part, slack)));
    case "simplex":
      return (set.total ?? 1) * Math.max(...g);
    case "l1Ball":
      return set.radius * largest(g);
    case "ball":
      return dot(g, set.center) + set.radius * norm(g);
    case "secondOrderCone":
      return norm(slowProject(set, g)) <= slack ? 0 : Infinity;
    default: {
      // The dual of this linear programme has one variable, and its least value is at a corner.
      const { weights, lower, upper, min, max } = asSection(set);
      const reach = (rate: number, from: number, to: number): number => {
        const bound = rate > 0 ? to : from;
        return Math.abs(rate) <= slack && !Number.isFinite(bound) ? 0 : rate * bound;
      };
      const dual = (shift: number) =>
        reach(shift, min, max) + sum(plus(g, weights, -shift).map((rate, i) => reach(rate, lower[i], upper[i])));
      return Math.min(...[0, ...g.map((entry, i) => entry / weights[i])].filter(Number.isFinite).map(dual));
    }
  }
}

/** The directions in which the set is unbounded. */
export function recessionCone(set: ConvexSet): ConvexSet {
  if (set.type === "product") return { type: "product", sets: set.sets.map(recessionCone) };
  if (set.type === "secondOrderCone") return set;
  if (["simplex", "l1Ball", "ball", "custom"].includes(set.type)) {
    return { type: "l1Ball", dimension: dimensionOf(set), radius: 0 };
  }
  const { weights, lower, upper, min, max } = asSection(set);
  const far = (bound: number) => (Number.isFinite(bound) ? 0 : bound);
  return { type: "boxSection", weights, lower: lower.map(far), upper: upper.map(far), min: far(min), max: far(max) };
}
