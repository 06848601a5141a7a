// A search that knows a function by its values alone.
import { filled, minus, norm, plus, range, scaled } from "../support/arithmetic.js";
import type { Seeded } from "../support/seeded.js";

export type Point = number[];

export interface Task {
  /** What is minimised. */
  cost(x: Point): number;
  /** A feasible point at or near x, if it knows of one. */
  admit(x: Point): Point | undefined;
}

const SCALES = 6;
const SHRINK = 5;

/** Ways down from a kink are narrow, but often move one entry, or several by the same amount. */
function directions(random: Seeded, n: number): Point[] {
  const axes = range(n).map((i) => filled(n).with(i, 1));
  const blocks = range(n).map(() => range(n).map(() => random.pick([-1, 0, 0, 1])));
  return [...axes, filled(n, 1), ...blocks, ...random.matrix(2, n)].filter((way) => norm(way) > 0);
}

/** The lowest feasible point that a pattern search finds within about `radius` of x. */
export function lowestNear(random: Seeded, { cost, admit }: Task, x: Point, radius: number) {
  let best = { point: x, cost: cost(x) };
  const improves = (trial: Point): boolean => {
    const point = admit(trial);
    if (!point || norm(minus(point, x)) > 2 * radius || !(cost(point) < best.cost)) return false;
    best = { point, cost: cost(point) };
    return true;
  };
  for (const scale of range(SCALES)) {
    for (const way of directions(random, x.length)) {
      const step = scaled(radius / SHRINK ** scale / norm(way), way);
      if (!improves(plus(best.point, step))) improves(minus(best.point, step));
    }
    // The way that has led down so far may lead further.
    for (let more = 0; more < 10 && improves(plus(best.point, minus(best.point, x))); ) more++;
  }
  return best;
}

/** The furthest point toward x from `inside` at which a convex condition holds. */
export function pulledIn(x: Point, inside: Point, holds: (x: Point) => boolean): Point {
  if (holds(x)) return x;
  const at = (share: number) => plus(inside, minus(x, inside), share);
  let share = 0;
  for (let step = 0.5; step > 1e-9; step /= 2) if (holds(at(share + step))) share += step;
  return at(share);
}
