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

const keysOf = ({ keys, labels }: Axis): readonly string[] | undefined => keys ?? labels;
const isWhole = (axis: Axis): boolean => axis.list !== undefined && keysOf(axis) === axis.list;

/** If the two hold the same labels, each once: for each place of `to`, the place of its label in `from`. */
export function matchOf(from: Axis, to: Axis): Int32Array | undefined {
  const [labels, wanted] = [keysOf(from), keysOf(to)];
  if (!labels || !wanted || from.size !== to.size) return undefined;
  const [places, isTaken] = [new Int32Array(to.size), new Uint8Array(to.size)];
  for (const [k, label] of wanted.entries()) {
    const place = placeOfLabel({ labels }, label);
    if (place === undefined || isTaken[place]++) return undefined;
    places[k] = place;
  }
  return places;
}

/** The same, if their orders differ. What an index has turned about within one list stays turned, as in `v - v[::-1]`. */
export function reorderingOf(from: Axis, to: Axis): Int32Array | undefined {
  const [a, b] = [from.list, to.list];
  if (!a || !b || a === b || (a.length === b.length && a.every((label, k) => label === b[k]))) return undefined;
  const places = matchOf(from, to);
  return places && !isRun(places) ? places : undefined;
}

/** Whether both are whole lists, and not of the same labels. */
export function areStrangers(a: Axis, b: Axis): boolean {
  return isWhole(a) && isWhole(b) && a.list !== b.list && !matchOf(a, b);
}

/** Of two axes that meet, the one that the result has; none if they do not fit. */
function widerOf(a: Axis | undefined, b: Axis | undefined): Axis | undefined {
  if (!a || !b) return a ?? b;
  if (a.size !== b.size) return a.size === 1 ? b : b.size === 1 ? a : undefined;
  if (!a.labels) return b;
  // In `v[::-1] + v`, the entries are those of the whole list.
  return isWhole(b) && !isWhole(a) && !reorderingOf(b, a) ? { ...b, labels: a.labels, keys: b.list } : a;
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

/** Whether the labels of one axis of an array would be laid along another. Equal sizes do not show that. */
export function isCrossed(shape: Shape, other: Shape): boolean {
  return shape.some((own, k) => {
    const met = other.at(k - shape.length);
    const belongsElsewhere = met?.labels && shape.some(({ labels }, j) => j !== k && labels === met.labels);
    return belongsElsewhere && own.labels?.some((label, i) => label !== met.labels?.[i]) && !matchOf(own, met);
  });
}
