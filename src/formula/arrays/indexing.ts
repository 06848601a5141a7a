// Indices, slices and labels, as in NumPy.
import { choices, counted, quoted } from "../../base/messages.js";
import { type Axis, describeShape, placeOfLabel, sizeOf } from "../../base/shape.js";
import { ramp } from "../../graph/indices.js";
import { faultAt, type Place } from "../tokens.js";
import { formed } from "./matrices.js";
import { type ArrayValue, arrayOf, type Value, type Workspace } from "./value.js";

/** What may stand only in an index, or as a function's axis. */
export type Selector = { readonly place: Place } & (
  | { readonly kind: "none" }
  | { readonly kind: "labels"; readonly labels: readonly string[]; readonly isList: boolean }
  | { readonly kind: "slice"; readonly parts: readonly (number | undefined)[] }
  | { readonly kind: "axis"; readonly axis: number }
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
function wholeNumbers(space: Workspace, { node, isTruth }: ArrayValue, place: Place, role: string): ArrayLike<number> {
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

/** The places that one item picks on its axis, and the axes that they make in the result. */
interface Pick {
  readonly places: Int32Array;
  readonly axes: readonly Axis[];
}

function along(axis: Axis, places: Int32Array): Pick {
  const { labels } = axis;
  return { places, axes: [{ size: places.length, labels: labels && Array.from(places, (place) => labels[place]) }] };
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
  return count === size && step === 1 ? { places: ramp(size), axes: [axis] } : along(axis, ramp(count, first, step));
}

function placeOf(axis: Axis, label: string, place: Place): number {
  const found = placeOfLabel(axis, label);
  if (found !== undefined) return found;
  if (axis.labels) throw faultAt(place, `unknown label ${quoted(label)}, expected ${choices(label, axis.labels)}`);
  const remedy = 'in a model, name a list of "labels" in the array\'s "shape"';
  throw faultAt(place, `found the label ${quoted(label)} on an axis without labels, expected a number; ${remedy}`);
}

function pickOf(space: Workspace, item: Item, axis: Axis, place: Place): Pick {
  if (item.kind === "slice") return sliced(axis, item.parts, item.place);
  if (item.kind === "labels") {
    const places = Int32Array.from(item.labels, (label) => placeOf(axis, label, item.place));
    return item.isList ? along(axis, places) : { places, axes: [] };
  }
  const value = formed(space, asValue(item), place);
  const { size } = axis;
  const places = Int32Array.from(wholeNumbers(space, value, place, "an index"), (index) => {
    if (index >= -size && index < size) return index < 0 ? index + size : index;
    throw faultAt(place, `found the index ${index}, expected one from 0 to ${size - 1}, or from ${-size} to -1`);
  });
  return value.shape.length === 1 && !value.shape[0].labels ? along(axis, places) : { places, axes: value.shape };
}

export function indexed(space: Workspace, value: ArrayValue, items: readonly Item[], place: Place): ArrayValue {
  const count = items.filter(({ kind }) => kind !== "none").length;
  // A scalar counts as a vector of length 1.
  const axes = value.shape.length === 0 && count > 0 ? [{ size: 1 }] : value.shape;
  if (count > axes.length) {
    throw faultAt(place, `found ${count} indices for ${describeShape(value.shape)}, expected at most ${axes.length}`);
  }
  const whole: Item = { kind: "slice", parts: [], place };
  const picks: Pick[] = [];
  const shape: Axis[] = [];
  let [lists, isPaired] = [0, false];
  for (const item of [...items, ...axes.slice(count).map(() => whole)]) {
    if (item.kind === "none") {
      shape.push({ size: 1 });
      continue;
    }
    const pick = pickOf(space, item, axes[picks.length], place);
    picks.push(pick);
    // Two lists are read in pairs: M[[0, 1], [2, 0]] is M[0, 2] and M[1, 0].
    isPaired = item.kind !== "slice" && pick.axes.length > 0 && ++lists === 2;
    shape.push(
      ...(isPaired
        ? pairedAxes(picks, shape.splice(shape.indexOf(picks[0].axes[0]), picks[0].axes.length), place)
        : pick.axes),
    );
  }
  if (shape.length > 2) throw faultAt(place, `found an array of ${shape.length} axes, expected at most 2`);

  const [rows, columns] = picks.map(({ places }) => places);
  if (!rows) return { ...value, shape };
  const stride = axes[1]?.size;
  const indexAt = !columns
    ? (k: number) => rows[k]
    : isPaired
      ? (k: number) => rows[k % rows.length] * stride + columns[k % columns.length]
      : (k: number) => rows[Math.floor(k / columns.length)] * stride + columns[k % columns.length];
  const node = space.graph.gather(value.node, space.tabulate(sizeOf(shape), place, indexAt));
  return value.isTruth ? { ...value, node, shape } : arrayOf(node, shape);
}

function pairedAxes([first, second]: readonly Pick[], axes: readonly Axis[], place: Place): readonly Axis[] {
  const [a, b] = [first.places.length, second.places.length];
  if (axes.length === 1 && second.axes.length === 1 && (a === b || a === 1 || b === 1))
    return [{ size: Math.max(a, b) }];
  throw faultAt(
    place,
    `found ${counted(a, "row")} and ${counted(b, "column")} to pair, expected two lists of one length`,
  );
}
