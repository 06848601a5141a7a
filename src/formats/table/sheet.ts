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
  /** What its rows are in the file, and what its columns are. */
  readonly noun: "row" | "column";
  readonly crossNoun: "row" | "column";
  widthOf(row: number): number;
  cell(row: number, column: number): string;
  lineOf(row: number, column: number): number;
  /** The column from which a row has only numerals. They are most of a large table, and a search need not read them. */
  numeralsFrom(row: number): number;
}

function withNumerals(sheet: Omit<Sheet, "numeralsFrom">): Sheet {
  const starts = new Int32Array(sheet.height);
  for (let i = 0; i < sheet.height; i++) {
    starts[i] = sheet.widthOf(i);
    while (starts[i] > 0 && isNumeral(sheet.cell(i, starts[i] - 1))) starts[i]--;
  }
  return { ...sheet, numeralsFrom: (i) => starts[i] };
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
  return withNumerals({
    height: rows.length,
    noun: "row",
    crossNoun: "column",
    widthOf: (i) => rows[i].cells.length,
    cell: (i, j) => rows[i].cells[j] ?? "",
    lineOf: (i) => rows[i].line,
  });
}

/** The file's columns as rows. */
export function turnedSheetOf(rows: readonly Row[]): Sheet {
  const widths: number[] = [];
  for (const [i, { cells }] of rows.entries()) for (let j = 0; j < cells.length; j++) widths[j] = i + 1;
  return withNumerals({
    height: widths.length,
    noun: "column",
    crossNoun: "row",
    widthOf: (j) => widths[j],
    cell: (j, i) => rows[i]?.cells[j] ?? "",
    lineOf: (_, i) => rows[Math.min(Math.max(i, 0), rows.length - 1)].line,
  });
}

export const cellsOf = (sheet: Sheet, row: number, length = sheet.widthOf(row)): string[] =>
  Array.from({ length }, (_, j) => sheet.cell(row, j));

export const wordsOf = (sheet: Sheet, row: number): string[] =>
  cellsOf(sheet, row, sheet.numeralsFrom(row)).filter((cell) => !isNumeral(cell));

/** How well a column lists the labels of an axis. */
export interface Tally {
  readonly column: number;
  readonly places: Set<number>;
  /** Its cells that are labels, with the repeats. */
  hits: number;
}

/**
 * A tally of each column that has labels, from the row `top` on. A numeral may be one, but not as a row's last cell,
 * nor after `mostNumerals` others: there lie the values.
 */
export function tallyLabels(sheet: Sheet, top: number, axis: Axis, mostNumerals: number): Tally[] {
  const tallies: Tally[] = [];
  for (let i = top; i < sheet.height; i++) {
    const width = sheet.widthOf(i);
    const end = Math.min(width, sheet.numeralsFrom(i) + mostNumerals + 1);
    for (let j = 0, numerals = 0; j < end; j++) {
      const cell = sheet.cell(i, j);
      if (isNumeral(cell) && (numerals++ > mostNumerals || j === width - 1)) continue;
      const place = placeOfCell(axis, cell);
      if (place === undefined) continue;
      tallies[j] ??= { column: j, places: new Set(), hits: 0 };
      tallies[j].places.add(place);
      tallies[j].hits++;
    }
  }
  return tallies.filter(Boolean);
}
