// From the cells that hold an array's entries to its numbers.
import { choices, describe } from "../../base/messages.js";
import { type Axis, entryName, type Shape, sizeOf } from "../../base/shape.js";
import type { Delimiter } from "../delimiter.js";
import type { NumberTable } from "../number-table.js";
import { isNoBound, readNumeral } from "../numerals.js";
import { lineError } from "../text.js";
import { DecimalMarkFinder } from "./decimal-mark.js";
import { type FrameUse, valueError } from "./frame.js";
import { placeOfCell } from "./labels.js";

/** Shows each cell, with its line and its entry in the array. */
export type Walk = (visit: (cell: string, line: number, entry: number) => void) => void;

export interface EntryUse extends FrameUse {
  readonly name: string;
  readonly shape: Shape;
  /** The value of each entry that has no cell. */
  readonly missing?: number;
  /** The list whose labels the cells are. Their numbers are then their places in it. */
  readonly of?: Axis;
}

/** As a matrix whose rows run along the last axis. */
export function entriesOf(walk: Walk, delimiter: Delimiter, use: EntryUse): NumberTable["matrix"] {
  const { name, shape, of, noBound } = use;
  const finder = new DecimalMarkFinder();
  if (!of) walk((cell, line) => finder.see(cell, line));
  const mark = finder.decide(delimiter);
  const data = new Float64Array(sizeOf(shape)).fill(use.missing ?? 0);
  walk((cell, line, entry) => {
    const isNone = noBound !== undefined && isNoBound(cell);
    data[entry] = of ? (placeOfCell(of, cell) ?? NaN) : isNone ? noBound : readNumeral(cell, mark);
    if (isNone || Number.isFinite(data[entry]) || data[entry] === noBound) return;
    const place = entryName(name, shape, entry);
    if (!of) throw valueError(line, cell, place, use);
    throw lineError(line, `found ${describe(cell)} as ${place}, expected ${choices(cell, of.labels ?? [])}`);
  });
  const columns = shape.at(-1)?.size ?? 1;
  return { shape: [data.length / columns, columns], data };
}
