// The paths of a model as the headings of a table write them: in any letter case.

import { type Axis, entryName, type Shape } from "../../base/shape.js";
import type { CheckedModel } from "../../model/validation/validate.js";
import { isSameName, placeOfCell } from "../table/labels.js";

const PATH = /^(parameters|variables)\.([^.[]+)([^[]*)(?:\[(.*)])?$/s;

function labelOf(axis: Axis | undefined, cell: string): string | undefined {
  const place = axis && placeOfCell(axis, cell);
  return place === undefined ? undefined : axis?.labels?.[place];
}

/** What stands between a path's outer brackets. A label may itself hold a comma. */
function respeltIndex([rows, columns]: Shape, index: string): string {
  for (const { index: at, 0: divider } of columns ? index.matchAll(/,|]\[/g) : []) {
    const cells = [index.slice(0, at), index.slice(at + divider.length)];
    const labels = [labelOf(rows, cells[0]), labelOf(columns, cells[1])];
    if (labels.some(Boolean)) return labels.map((label, k) => label ?? cells[k]).join();
  }
  return labelOf(rows, index) ?? index;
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
