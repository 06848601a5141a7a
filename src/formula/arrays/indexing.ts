// Indices, slices and labels, as in NumPy.
import { choices, quoted } from "../../base/messages.js";
import { type Axis, describeShape, placeOfLabel, type Shape, sizeOf, stridesOf } from "../../base/shape.js";
import { ramp } from "../../graph/indices.js";
import { faultAt, type Place } from "../tokens.js";
import { broadcastPlaces, broadcastShape, outerSum } from "./axes.js";
import { formed } from "./matrices.js";
import { type ArrayValue, allowAxes, type Value, type Workspace } from "./value.js";

/** What may stand only in an index, or as a function's axis. */
export type Selector = { readonly place: Place } & (
  | { readonly kind: "none" }
  | { readonly kind: "labels"; readonly labels: readonly string[]; readonly isList: boolean }
  | { readonly kind: "slice"; readonly parts: readonly (number | undefined)[] }
  | { readonly kind: "axis"; readonly axes: Item }
);

export type Item = Value | Selector;

export function asValue(item: Item): Value {
  if (item.kind === "array" || item.kind === "matrix") return item;
  if (item.kind === "axis")
    throw faultAt(item.place, 'found "axis", expected it only as the last argument of a reduction');
  const found = item.kind === "labels" ? `the label ${quoted(item.labels[0])}` : "None";
  throw faultAt(item.place, `found ${found}, expected it only as an index, between "[" and "]"`);
}

/** The present values of a constant. They become part of the graph's structure. */
export function wholeNumbers(
  space: Workspace,
  { node, isTruth }: ArrayValue,
  place: Place,
  role: string,
): ArrayLike<number> {
  if (node.varies) throw faultAt(place, `found ${role} that depends on the unknowns, expected a constant`);
  if (isTruth) throw faultAt(place, `found a comparison as ${role}, expected whole numbers; choose with if(…)`);
  if (node.operation !== "number") space.indices.push(node);
  const values = node.operation === "number" ? [node.value] : space.constants.of(node);
  for (const value of values) {
    if (!Number.isInteger(value)) throw faultAt(place, `found ${value} as ${role}, expected a whole number`);
  }
  return values;
}

export function wholeNumber(space: Workspace, item: Item, place: Place, role: string): number {
  if (item.kind === "labels") throw faultAt(item.place, `found a label as ${role}, expected a whole number`);
  const value = formed(space, asValue(item), place);
  if (value.node.length > 1)
    throw faultAt(place, `found ${describeShape(value.shape)} as ${role}, expected a whole number`);
  return wholeNumbers(space, value, place, role)[0];
}

/** The places that one item picks on its axis, as an array of this shape. */
interface Pick {
  readonly places: Int32Array;
  readonly shape: Shape;
  /** The axis that it makes if it is the only list, with the labels that it has picked. */
  readonly alone?: Axis;
}

function along({ labels, list, name }: Axis, places: Int32Array): Pick {
  const size = places.length;
  const alone = labels ? { size, labels: Array.from(places, (place) => labels[place]), list, name } : { size };
  return { places, shape: [{ size }], alone };
}

/** Python's rule: ends are counted from the back if negative, and cut to fit. */
function sliced(axis: Axis, [from, to, step = 1]: readonly (number | undefined)[], place: Place): Pick {
  const { size } = axis;
  if (step === 0) throw faultAt(place, "found a slice with a step of 0, expected another step");
  const [least, most] = step > 0 ? [0, size] : [-1, size - 1];
  const cut = (end: number): number => Math.min(Math.max(end < 0 ? end + size : end, least), most);
  const first = cut(from ?? (step > 0 ? 0 : size));
  const count = Math.ceil((cut(to ?? (step > 0 ? size : -size - 1)) - first) / step);
  if (count < 1) throw faultAt(place, `found a slice that takes none of ${size}, expected at least one entry`);
  return count === size && step === 1 ? { places: ramp(size), shape: [axis] } : along(axis, ramp(count, first, step));
}

export function placeOf(axis: Axis, label: string, place: Place): number {
  const found = placeOfLabel(axis, label);
  if (found !== undefined) return found;
  if (axis.labels) throw faultAt(place, `unknown label ${quoted(label)}, expected ${choices(label, axis.labels)}`);
  const remedy = 'in a model, name a list of "labels" in the array\'s "shape"';
  throw faultAt(place, `found the label ${quoted(label)} on an axis without labels, expected a number; ${remedy}`);
}

/** Where the labels that a value holds are on an axis. On one without labels, they have their places in their own list. */
export function placesOfHeld(space: Workspace, value: ArrayValue, axis: Axis, place: Place): Int32Array {
  const { size, labels = [], name } = value.of as Axis;
  const held = wholeNumbers(space, value, place, "an index");
  if (axis.labels && axis.labels !== labels) return Int32Array.from(held, (k) => placeOf(axis, labels[k], place));
  if (axis.size === size) return Int32Array.from(held);
  const found = `found labels of ${quoted(name as string)} on an axis of ${axis.size}`;
  throw faultAt(place, `${found}, expected an axis with those labels, or one of ${size}`);
}

function pickOf(space: Workspace, item: Item, axis: Axis, place: Place): Pick {
  if (item.kind === "slice") return sliced(axis, item.parts, item.place);
  if (item.kind === "labels") {
    const places = Int32Array.from(item.labels, (label) => placeOf(axis, label, item.place));
    return item.isList ? along(axis, places) : { places, shape: [] };
  }
  const value = formed(space, asValue(item), place);
  const { shape } = value;
  if (value.of) return { places: placesOfHeld(space, value, axis, place), shape };
  const { size } = axis;
  const places = Int32Array.from(wholeNumbers(space, value, place, "an index"), (index) => {
    if (index >= -size && index < size) return index < 0 ? index + size : index;
    throw faultAt(place, `found the index ${index}, expected one from 0 to ${size - 1}, or from ${-size} to -1`);
  });
  return shape.length === 1 && !shape[0].labels ? along(axis, places) : { places, shape };
}

/** Lists are read together, and broadcast: M[[0, 1], [2, 0]] is M[0, 2] and M[1, 0]. Their places are offsets by now. */
function together(space: Workspace, picks: readonly Pick[], place: Place): Pick {
  const lists = picks.filter(({ shape }) => shape.length > 0);
  const shape = lists.reduce<Shape>((known, list) => {
    const both = broadcastShape(known, list.shape);
    if (both) return both;
    const found = `found ${describeShape(known)} and ${describeShape(list.shape)} to pair as indices`;
    throw faultAt(place, `${found}, expected lists of one length, or shapes that broadcast`);
  }, []);
  space.allow(sizeOf(shape), place);
  const places = new Int32Array(sizeOf(shape));
  for (const pick of picks) {
    const spread = broadcastPlaces(pick.shape, shape);
    for (let k = 0; k < places.length; k++) places[k] += pick.places[spread[k]];
  }
  return { places, shape, alone: lists.length === 1 ? lists[0].alone : undefined };
}

export function indexed(space: Workspace, value: ArrayValue, items: readonly Item[], place: Place): ArrayValue {
  const count = items.filter(({ kind }) => kind !== "none").length;
  // A scalar counts as a vector of length 1.
  const axes = value.shape.length === 0 && count > 0 ? [{ size: 1 }] : value.shape;
  if (count > axes.length) {
    throw faultAt(place, `found ${count} indices for ${describeShape(value.shape)}, expected at most ${axes.length}`);
  }
  const whole: Item = { kind: "slice", parts: [], place };
  const strides = stridesOf(axes);
  /** Slices and new axes, which each make an axis of the result, and the other items, which make theirs together. */
  const [runs, others]: Pick[][] = [[], []];
  let [next, othersAt, firstOther, areApart] = [0, 0, 0, false];
  for (const item of [...items, ...axes.slice(count).map(() => whole)]) {
    if (item.kind === "none") {
      runs.push({ places: new Int32Array(1), shape: [{ size: 1 }] });
      continue;
    }
    const pick = pickOf(space, item, axes[next], place);
    for (let k = 0; k < pick.places.length; k++) pick.places[k] *= strides[next];
    if (item.kind === "slice") runs.push(pick);
    else {
      if (others.length === 0) firstOther = next;
      if (pick.shape.length > 0) othersAt = runs.length;
      areApart = next - firstOther !== others.length;
      others.push(pick);
    }
    next++;
  }
  // NumPy puts the axes of lists first if a slice stands between them.
  if (others.length > 0) runs.splice(areApart ? 0 : othersAt, 0, together(space, others, place));
  const shape = allowAxes(
    runs.flatMap((pick) => pick.alone ?? pick.shape),
    place,
  );
  if (count === 0) return { ...value, shape };
  space.spend(sizeOf(shape), place);
  return { ...value, shape, node: space.graph.gather(value.node, outerSum(runs.map(({ places }) => places))) };
}
