// A table whose cells are all at hand, so that it can be read down or across, and where the labels of an axis lie in it.
import type { Axis } from "../../base/shape.js";
import { isNumeral } from "../numerals.js";
import type { Reserve } from "../text.js";
import { placeOfCell } from "./labels.js";
import type { Row, Rows } from "./rows.js";

/** What a cell and a row take of the heap, beside their characters. */
const [CELL_BYTES, ROW_BYTES] = [40, 200];
/** The heap is asked again each time that this much more is held. */
const RESERVE_STEP = 2 ** 22;

export interface Sheet {
  readonly height: number;
  /** What its rows are in the file. */
  readonly noun: "row" | "column";
  widthOf(row: number): number;
  cell(row: number, column: number): string;
  lineOf(row: number, column: number): number;
}

export function heldRows(rows: Rows, reserve?: Reserve): Row[] {
  const held: Row[] = [];
  let [bytes, reserved] = [0, 0];
  for (const row of rows.from(1)) {
    held.push(row);
    bytes += ROW_BYTES + CELL_BYTES * row.cells.length;
    if (bytes < reserved + RESERVE_STEP) continue;
    reserved = bytes;
    reserve?.(bytes, "a large table that is matched by label");
  }
  return held;
}

export function sheetOf(rows: readonly Row[]): Sheet {
  return {
    height: rows.length,
    noun: "row",
    widthOf: (i) => rows[i].cells.length,
    cell: (i, j) => rows[i].cells[j] ?? "",
    lineOf: (i) => rows[i].line,
  };
}

/** The file's columns as rows. */
export function turnedSheetOf(rows: readonly Row[]): Sheet {
  const widths: number[] = [];
  for (const [i, { cells }] of rows.entries()) for (let j = 0; j < cells.length; j++) widths[j] = i + 1;
  return {
    height: widths.length,
    noun: "column",
    widthOf: (j) => widths[j],
    cell: (j, i) => rows[i]?.cells[j] ?? "",
    lineOf: (_, i) => rows[Math.min(i, rows.length - 1)].line,
  };
}

/** A column of a sheet, and how well it lists the labels of an axis. */
export interface LabelColumn {
  readonly column: number;
  /** The part of the labels that it has. */
  readonly share: number;
  /** Its cells that are labels, with the repeats. */
  readonly hits: number;
}

/** The column with most of the labels, and of two the earlier. Its numbers must lie after it. */
export function findLabels(sheet: Sheet, axis: Axis, taken = -1): LabelColumn {
  const columns = new Map<number, { places: Set<number>; hits: number }>();
  for (let i = 0; axis.labels && i < sheet.height; i++) {
    // A label may be a number, and may follow a row's own number and another label. Beyond those lie values.
    for (let j = 0, numerals = 0; j < sheet.widthOf(i) - 1 && numerals < 3; j++) {
      const cell = sheet.cell(i, j);
      if (isNumeral(cell)) numerals++;
      const place = j === taken ? undefined : placeOfCell(axis, cell);
      if (place === undefined) continue;
      const found = columns.get(j) ?? { places: new Set(), hits: 0 };
      columns.set(j, { places: found.places.add(place), hits: found.hits + 1 });
    }
  }
  const [best] = [...columns].sort(([a, first], [b, second]) => second.places.size - first.places.size || a - b);
  if (!best) return { column: -1, share: 0, hits: 0 };
  return { column: best[0], share: best[1].places.size / axis.size, hits: best[1].hits };
}
