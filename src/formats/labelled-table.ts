// A vector or a matrix from a CSV file whose rows and columns are matched to a model's labels.
import { choices, counted, describe, listed, quoted } from "../base/messages.js";
import { type Axis, entryName, type Shape, sizeOf } from "../base/shape.js";
import { isYear, standsForNumber } from "./cells.js";
import type { NumberTable, TableUse } from "./number-table.js";
import { isNoBound, isNumeral, readNumeral } from "./numerals.js";
import { DecimalMarkFinder } from "./table/decimal-mark.js";
import { AS_HEADER, valueError } from "./table/frame.js";
import { isSameName, placeOfCell } from "./table/labels.js";
import { type Row, Rows } from "./table/rows.js";
import { findLabels, heldRows, type Sheet, sheetOf, turnedSheetOf } from "./table/sheet.js";
import { checkText, lineError } from "./text.js";
import { isTotalLabel } from "./totals.js";

/** The parts passed over that are named; the others are counted. */
const MOST_NAMED = 5;

export interface LabelledUse extends TableUse {
  readonly shape: Shape;
  /** The parameter or field, which picks one of several columns of numbers. */
  readonly name: string;
}

/** An axis whose labels run down a column of a sheet. A step along the axis is `stride` entries of the array. */
interface Key {
  readonly axis: Axis;
  readonly column: number;
  readonly stride: number;
}

/** A place where a number lies, and its entry in the array. */
type Visit = (entry: number, row: number, column: number) => void;

/** One way to read the file. `share` is the part of the labels that it finds. */
interface Layout {
  readonly share: number;
  readonly sheet: Sheet;
  walk(visit: Visit): void;
}

class LabelledTable {
  readonly passedOver: string[] = [];
  private readonly down: Sheet;
  private readonly across: Sheet;

  constructor(
    private readonly rows: readonly Row[],
    private readonly use: LabelledUse,
  ) {
    [this.down, this.across] = [sheetOf(rows), turnedSheetOf(rows)];
  }

  /** The layout that finds most labels, and of two the earlier. */
  bestLayout(): Layout {
    const [first, second] = this.use.shape;
    const { down, across } = this;
    const layouts = second
      ? [this.#pairs(first, second), this.#grid(down, across, first, second), this.#grid(across, down, first, second)]
      : [down, across].map((sheet) => {
          const { column, share } = findLabels(sheet, first);
          return this.#list(sheet, [{ axis: first, column, stride: 1 }], share);
        });
    return layouts.reduce((best, layout) => (layout.share > best.share ? layout : best));
  }

  /** A row for each entry of a matrix: its two labels, and its value. */
  #pairs(first: Axis, second: Axis): Layout {
    const rows = findLabels(this.down, first);
    const columns = findLabels(this.down, second, rows.column);
    const keys = [
      { axis: first, column: rows.column, stride: second.size },
      { axis: second, column: columns.column, stride: 1 },
    ];
    // In a grid, each label heads one row.
    const isList = columns.hits > 0 && (rows.hits > first.size || second.size === 1 || second.labels?.some(isWords));
    return this.#list(this.down, keys, isList ? (rows.share + columns.share) / 2 : 0);
  }

  #list(sheet: Sheet, keys: readonly Key[], share: number): Layout {
    const walk = (visit: Visit): void => {
      const labelled = this.#labelledRows(sheet, keys);
      const column = this.#valueColumn(sheet, Math.max(...keys.map((key) => key.column)) + 1, [...labelled.values()]);
      this.#refuseOthers(sheet, keys, labelled, [column], -1);
      this.#refuseMissing(sheet, keys, labelled);
      for (const [entry, row] of labelled) visit(entry, row, column);
    };
    return { share, sheet, walk };
  }

  /** The first axis runs down `sheet`, and the second down `turned`. */
  #grid(sheet: Sheet, turned: Sheet, first: Axis, second: Axis): Layout {
    const [side, top] = [findLabels(sheet, first), findLabels(turned, second)];
    const walk = (visit: Visit): void => {
      const rowKeys = [{ axis: first, column: side.column, stride: second.size }];
      const columnKeys = [{ axis: second, column: top.column, stride: 1 }];
      const rows = this.#labelledRows(sheet, rowKeys, top.column);
      const columns = this.#labelledRows(turned, columnKeys, side.column);
      if (!first.labels) this.#numberRows(sheet, rowKeys[0], top.column, [...columns.values()], rows);
      if (!second.labels) this.#numberRows(turned, columnKeys[0], side.column, [...rows.values()], columns);
      this.#refuseOthers(sheet, rowKeys, rows, [...columns.values()], top.column);
      this.#refuseOthers(turned, columnKeys, columns, [...rows.values()], side.column);
      this.#refuseMissing(sheet, rowKeys, rows);
      this.#refuseMissing(turned, columnKeys, columns);
      for (const [start, row] of rows) for (const [step, column] of columns) visit(start + step, row, column);
    };
    return { share: (side.share + top.share) / (first.labels && second.labels ? 2 : 1), sheet, walk };
  }

  /** The rows below `header` whose labels are all known, by the entry at which each starts. */
  #labelledRows(sheet: Sheet, keys: readonly Key[], header = -1): Map<number, number> {
    const found = new Map<number, number>();
    for (let i = header + 1; i < sheet.height; i++) {
      const cells = keys.map(({ column }) => sheet.cell(i, column));
      const entry = keys.reduce((sum, { axis, stride }, k) => sum + stride * (placeOfCell(axis, cells[k]) ?? NaN), 0);
      if (Number.isNaN(entry)) continue;
      if (found.has(entry)) {
        const expected = `expected one ${sheet.noun} for each label`;
        throw lineError(sheet.lineOf(i, keys[0].column), `found ${describe(cells.join())} a second time, ${expected}`);
      }
      found.set(entry, i);
    }
    return found;
  }

  /** An axis with no labels takes the rows of numbers in their order. */
  #numberRows(sheet: Sheet, { axis, stride }: Key, header: number, at: number[], rows: Map<number, number>): void {
    const filled = [...Array(sheet.height).keys()].filter((i) => at.some((j) => standsForNumber(sheet.cell(i, j))));
    const below = filled.filter((i) => i > header);
    for (const [place, row] of below.entries()) rows.set(place * stride, row);
    if (below.length === axis.size) return;
    const found = `found ${counted(below.length, sheet.noun)} of numbers`;
    throw lineError(sheet.lineOf(below[0] ?? 0, at[0]), `${found}, expected ${axis.size}, as in the link's "shape"`);
  }

  /** The one column of numbers from `from` on, or else the one that is headed by the array's name. */
  #valueColumn(sheet: Sheet, from: number, rows: readonly number[]): number {
    const filled = new Set<number>();
    for (const i of rows)
      for (let j = from; j < sheet.widthOf(i); j++) if (standsForNumber(sheet.cell(i, j))) filled.add(j);
    const [first = from] = filled;
    if (filled.size < 2) return first;
    const { name } = this.use;
    const other = sheet.noun === "row" ? "column" : "row";
    for (let i = rows[0] - 1; i >= 0; i--) {
      const named = [...filled].filter((j) => isSameName(sheet.cell(i, j), name));
      if (named.length !== 1) continue;
      this.passedOver.push(`every ${other} of numbers but ${describe(sheet.cell(i, named[0]))}`);
      return named[0];
    }
    const found = `found ${filled.size} ${other}s of numbers`;
    throw lineError(sheet.lineOf(rows[0], first), `${found}, expected one, or one that is headed ${quoted(name)}`);
  }

  /** A row with no known label may be a title, a header, a note or a total. With other numbers, it is data that has no place. */
  #refuseOthers(
    sheet: Sheet,
    keys: readonly Key[],
    labelled: ReadonlyMap<number, number>,
    columns: readonly number[],
    header: number,
  ): void {
    const taken = new Set(labelled.values());
    const [firstTaken = Infinity] = taken;
    for (let i = 0; i < sheet.height; i++) {
      if (taken.has(i) || i === header) continue;
      const { axis, column } =
        keys.find((key) => placeOfCell(key.axis, sheet.cell(i, key.column)) === undefined) ?? keys[0];
      const label = sheet.cell(i, column);
      const numbers = columns.map((j) => sheet.cell(i, j)).filter(isNumeral);
      const mayHead = header < 0 && i < firstTaken;
      // pandas heads a lone column with 0, and leaves the corner empty.
      const heads = mayHead && (this.use.header ?? (label === "" || numbers.every(isYear)));
      if (numbers.length > 0 && i > header && !heads && !isTotalLabel(label)) {
        const found = `found a ${sheet.noun} of numbers with ${label ? `the label ${describe(label)}` : "no label"}`;
        const expected = choices(label, axis.labels ?? []) + (mayHead ? `; ${AS_HEADER}` : "");
        throw lineError(sheet.lineOf(i, Math.max(column, 0)), `${found}, expected ${expected}`);
      }
      if (sheet.noun === "row")
        this.passedOver.push(`line ${this.rows[i].line} (${describe(this.rows[i].cells.join())})`);
      else if (label && i > header) this.passedOver.push(`the column ${describe(label)}`);
    }
  }

  #refuseMissing(sheet: Sheet, keys: readonly Key[], labelled: ReadonlyMap<number, number>): void {
    const axes = keys.map(({ axis }) => axis);
    const lacking = sizeOf(axes) - labelled.size;
    if (lacking === 0) return;
    const stride = keys[keys.length - 1].stride;
    const names: string[] = [];
    for (let k = 0; names.length < Math.min(lacking, MOST_NAMED); k++)
      if (!labelled.has(k * stride)) names.push(entryName("", axes, k).slice(1, -1));
    const rest = lacking > names.length ? ` and ${lacking - names.length} more` : "";
    const found = `found no ${sheet.noun} with a number for ${listed(names.map(quoted))}${rest}`;
    throw lineError(this.rows[0].line, `${found}, expected one for each label`);
  }
}

const isWords = (label: string): boolean => !isNumeral(label);

/** Whether the file has just the array's numbers, which may happen to spell labels such as "1" and "2". */
function isBare(rows: readonly Row[], shape: Shape): boolean {
  let numerals = 0;
  for (const { cells } of rows) {
    for (const cell of cells) {
      if (isNumeral(cell)) numerals++;
      else if (shape.some((axis) => placeOfCell(axis, cell) !== undefined)) return false;
    }
  }
  return numerals === 0 || numerals === sizeOf(shape);
}

/** R leaves out the corner, so that its header is one cell short. */
function withCorner(rows: Row[], { shape }: LabelledUse): Row[] {
  const [header, next] = rows;
  const isShort = shape.length === 2 && next?.cells.length === header.cells.length + 1;
  const isHeader = isShort && shape.some((axis) => header.cells.every((cell) => placeOfCell(axis, cell) !== undefined));
  return isHeader ? [{ ...header, cells: ["", ...header.cells] }, ...rows.slice(1)] : rows;
}

/** Labels may also follow their numbers. The rows are then read from their ends, where no axis counts by position. */
function layoutOf(rows: Row[], use: LabelledUse): Layout & { table: LabelledTable } {
  function read(given: Row[]): Layout & { table: LabelledTable } {
    const table = new LabelledTable(given, use);
    return { table, ...table.bestLayout() };
  }
  const plain = read(withCorner(rows, use));
  if (plain.share === 1 || !use.shape.every(({ labels }) => labels?.every(isWords))) return plain;
  const mirrored = read(rows.map((row) => ({ ...row, cells: row.cells.toReversed() })));
  return mirrored.share > plain.share ? mirrored : plain;
}

/**
 * The numbers in the order of the shape's labels; undefined if the file has none of those. Throws a ProblemError whose path
 * is the line at fault.
 */
export function parseLabelledTable(input: string, use: LabelledUse): NumberTable | undefined {
  const all = new Rows(checkText(input), use.reserve);
  const rows = heldRows(all, use.reserve);
  const size = sizeOf(use.shape);
  if (isBare(rows, use.shape)) return undefined;
  const { table, share, sheet, walk } = layoutOf(rows, use);
  if (share === 0) return undefined;

  const finder = new DecimalMarkFinder();
  walk((_, i, j) => finder.see(sheet.cell(i, j), sheet.lineOf(i, j)));
  const mark = finder.decide(all.delimiter);
  const passedOver = table.passedOver.splice(0);
  const data = new Float64Array(size);
  walk((entry, i, j) => {
    const cell = sheet.cell(i, j);
    const isNone = use.noBound !== undefined && isNoBound(cell);
    data[entry] = isNone ? (use.noBound as number) : readNumeral(cell, mark);
    if (isNone || Number.isFinite(data[entry]) || data[entry] === use.noBound) return;
    throw valueError(sheet.lineOf(i, j), cell, entryName(use.name, use.shape, entry), use);
  });
  if (passedOver.length > MOST_NAMED) passedOver.push(`${passedOver.splice(MOST_NAMED).length} more`);
  return { matrix: { shape: [use.shape[0].size, use.shape[1]?.size ?? 1], data }, passedOver, warnings: [] };
}
