// The parameters of a text, entry by entry, as the controls offer them.
import { type Axis, entryName, placesOf, sizeOf } from "../shared.js";
import { type Part, type Path, partAt } from "./tree.js";

/** One number, or one label. */
export interface Entry<Value extends number | string = number | string> {
  name: string;
  /** Its place in the text, from the top of the problem. */
  path: Path;
  /** The path of a change to it. */
  change: string;
  value: Value;
}

export interface Parameter {
  name: string;
  entries: Entry[];
  /** What its entries may be, if they are labels. */
  choices?: readonly string[];
  /** Whether its entries share one control, with a list to pick from. */
  isListed: boolean;
}

/** A labelled vector of numbers up to this long gets a slider for each entry. */
const MAX_SPREAD = 6;
/** Of one array. The rest are changed in the text. */
const MAX_ENTRIES = 200;

const FORMULA_HOLDERS: string[][] = [
  ["operator", "parameters"],
  ["operator", "base", "parameters"],
];

export const isNumeric = (entry: Entry): entry is Entry<number> => Number.isFinite(entry.value);

/** The text has not been validated, so a list may be anything. */
function labelsNamed(root: Part, name: unknown): string[] | undefined {
  const labels = typeof name === "string" ? partAt(root, ["labels", name])?.value : undefined;
  return Array.isArray(labels) && labels.every((label) => typeof label === "string") ? labels : undefined;
}

/** Of lists inside lists. */
const nestedShape = (value: unknown): Axis[] =>
  Array.isArray(value) ? [{ size: value.length }, ...nestedShape(value[0])] : [];

/** Of a dense `{ shape, data }`. */
function statedShape(root: Part, part: Part): Axis[] | undefined {
  const [axes, data] = ["shape", "data"].map((field) => partAt(part, [field])?.value);
  if (!Array.isArray(axes) || !Array.isArray(data) || partAt(part, ["indptr"])) return undefined;
  const shape = axes.map((axis): Axis => {
    const labels = labelsNamed(root, axis);
    return { size: labels?.length ?? (Number.isInteger(axis) && axis > 0 ? axis : Number.NaN), labels };
  });
  return sizeOf(shape) === data.length ? shape : undefined;
}

function parameterOf(root: Part, holder: string[], name: string, part: Part): Parameter {
  const stated = statedShape(root, part);
  const shape = stated ?? nestedShape(part.value);
  const choices = labelsNamed(root, partAt(part, ["of"])?.value);
  const entries = Array.from({ length: Math.min(sizeOf(shape), MAX_ENTRIES) }, (_, k): Entry => {
    const places = placesOf(shape, k);
    const path = [...holder, name, ...(stated ? ["data", k] : places)];
    const index = shape.map(({ labels }, axis) => (labels ? `['${labels[places[axis]]}']` : `[${places[axis]}]`));
    const change = [...holder, name].join(".") + index.join("");
    return { name: entryName(name, shape, k), path, change, value: partAt(root, path)?.value as Entry["value"] };
  }).filter((entry) => (choices ? choices.includes(entry.value as string) : isNumeric(entry)));
  const isSpread = shape.length === 1 && shape[0].labels && !choices && entries.length <= MAX_SPREAD;
  return { name, entries, choices, isListed: entries.length > 1 && !isSpread };
}

/** All of a model's, and the scalars of a formula. The listed ones come last. */
export function parametersOf(root: Part): Parameter[] {
  const heldBy = (holder: string[]): Parameter[] =>
    Array.from(partAt(root, holder)?.parts ?? [], ([name, part]) => parameterOf(root, holder, String(name), part));
  const scalars = FORMULA_HOLDERS.flatMap(heldBy).filter(({ name, entries }) => entries[0]?.name === name);
  return [...heldBy(["parameters"]), ...scalars]
    .filter(({ entries }) => entries.length > 0)
    .sort((a, b) => Number(a.isListed) - Number(b.isListed));
}
