// The paths of a model as the headings of a table write them: in any letter case.

import { type Axis, entryName, type Shape } from "../../base/shape.js";
import { readIndex } from "../../model/paths.js";
import type { CheckedModel } from "../../model/validation/validate.js";
import { isSameName, placeOfCell } from "../table/labels.js";

const PATH = /^(parameters|variables)\.([^.[]+)([^[]*)(?:\[(.*)])?$/s;

/** A label as the model spells it. A number, or a label in quotes, is left as it is. */
function spellingOf(axis: Axis, cell: string): string | undefined {
  const place = placeOfCell(axis, cell);
  return (
    (place === undefined ? undefined : axis.labels?.[place]) ??
    (/^\s*(\d+|(['"]).*\2)\s*$/s.test(cell) ? cell : undefined)
  );
}

/** What stands between a path's outer brackets. */
function respeltIndex(shape: Shape, index: string): string {
  if (!shape.some(({ labels }) => labels)) return index;
  const { places, rest } = readIndex(shape, index, spellingOf);
  return [...places, ...(rest === undefined ? [] : [rest])].join();
}

/** The path with the model's own spelling of its names and labels. What the model lacks is left, to be refused. */
export function respelt(model: CheckedModel, path: string): string {
  const [, root, written, fields, index] = PATH.exec(path) ?? [];
  if (!root) return path;
  const arrays = model[root as "parameters" | "variables"];
  const alike = arrays.has(written) ? [written] : [...arrays.keys()].filter((name) => isSameName(name, written));
  const array = alike.length === 1 && arrays.get(alike[0]);
  if (!array) return path;
  // A set's own vectors count by position.
  const shape = /^\.set/i.test(fields) ? [] : array.shape;
  return `${root}.${alike[0]}${fields.toLowerCase()}${index === undefined ? "" : `[${respeltIndex(shape, index)}]`}`;
}

/** The index of the first entry of the whole array at `path`, such as `[north,port]`. */
export function firstIndex(model: CheckedModel, path: string): string | undefined {
  const [, root, name, fields, index] = PATH.exec(path) ?? [];
  if (!root || index !== undefined || fields.startsWith(".set")) return undefined;
  return entryName("", model[root as "parameters" | "variables"].get(name)?.shape ?? [], 0);
}
