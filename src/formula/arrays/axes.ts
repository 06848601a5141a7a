// Where axes meet: NumPy's broadcasting, and the matching of labels.
import { type Axis, placeOfLabel, type Shape, sizeOf, stridesOf } from "../../base/shape.js";
import { isRun, ramp } from "../../graph/indices.js";

/** The array whose entry (i, j, …) is steps[0][i] + steps[1][j] + …. Every rearrangement of axes is one of these. */
export function outerSum(steps: readonly Int32Array[]): Int32Array {
  const places = new Int32Array(steps.reduce((count, { length }) => count * length, 1));
  let filled = 1;
  for (let k = steps.length - 1; k >= 0; filled *= steps[k--].length) {
    // The first block is the source of the others, so it is shifted last.
    for (let i = steps[k].length - 1; i >= 0; i--) {
      for (let j = 0, at = i * filled, step = steps[k][i]; j < filled; j++) places[at + j] = places[j] + step;
    }
  }
  return places;
}

/** For each axis, how far each of its places is held from the first. */
export function stepsOf(shape: Shape): Int32Array[] {
  return stridesOf(shape).map((stride, k) => ramp(shape[k].size, 0, stride));
}

/** If the two are lists of the same labels: for each place of `to`, the place of its label in `from`. */
export function matchOf(from: Axis, to: Axis): Int32Array | undefined {
  if (!from.order || !to.order || from.size !== to.size) return undefined;
  if (from.order === to.order) return ramp(to.size);
  const list = { labels: from.order };
  const places = Int32Array.from(to.order, (label) => placeOfLabel(list, label) ?? -1);
  return places.includes(-1) ? undefined : places;
}

/** The same, but only if their orders differ. */
export function reorderingOf(from: Axis, to: Axis): Int32Array | undefined {
  const places = from.order === to.order ? undefined : matchOf(from, to);
  return places && !isRun(places) ? places : undefined;
}

/** Whether both are lists of labels, and not of the same ones. */
export function areStrangers(a: Axis, b: Axis): boolean {
  return a.order !== undefined && b.order !== undefined && !matchOf(a, b);
}

/** Of two axes that meet, the one that the result has; none if they do not fit. */
function widerOf(a: Axis | undefined, b: Axis | undefined): Axis | undefined {
  if (!a || !b) return a ?? b;
  if (a.size !== b.size) return a.size === 1 ? b : b.size === 1 ? a : undefined;
  return !a.labels ? b : a.order || !b.order ? a : { ...b, labels: a.labels };
}

/** NumPy's rule: the last axes meet, and an axis of size 1 spreads. The order of labels is the first one's. */
export function broadcastShape(a: Shape, b: Shape): Shape | undefined {
  if (a === b || b.length === 0) return a;
  if (a.length === 0) return b;
  const rank = Math.max(a.length, b.length);
  const axes = Array.from({ length: rank }, (_, k) => widerOf(a.at(k - rank), b.at(k - rank)));
  return axes.includes(undefined) ? undefined : (axes as Axis[]);
}

/** The last axes of `shape`, which those of `given` meet. */
function metBy(given: Shape, shape: Shape): Shape {
  return given.map((axis, k) => shape.at(k - given.length) ?? axis);
}

/** Whether an array that broadcasts to `shape` is already held as one of that shape is. */
export function isHeldAs(given: Shape, shape: Shape): boolean {
  if (given === shape) return true;
  return sizeOf(given) === sizeOf(shape) && metBy(given, shape).every((axis, k) => !reorderingOf(given[k], axis));
}

/** `given` with its labels in the order of those that they meet in `shape`. */
export function orderedAs(given: Shape, shape: Shape): Shape {
  return metBy(given, shape).map((axis, k) => (axis.size === given[k].size ? axis : given[k]));
}

/** Whether some axis of `given` meets other labels in `shape`. */
export function meetsStrangers(given: Shape, shape: Shape): boolean {
  return metBy(given, shape).some((axis, k) => areStrangers(given[k], axis));
}

/** For each entry of `shape`, the entry of an array of the shape `given` that spreads over it, or has its labels. */
export function broadcastPlaces(given: Shape, shape: Shape): Int32Array {
  const strides = stridesOf(given);
  return outerSum(
    shape.map((axis, k) => {
      const own = k - shape.length + given.length;
      if (given[own]?.size !== axis.size) return new Int32Array(axis.size);
      return reorderingOf(given[own], axis)?.map((place) => place * strides[own]) ?? ramp(axis.size, 0, strides[own]);
    }),
  );
}
