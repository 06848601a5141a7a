// An array from a table whose rows and columns are matched to a model's labels. No number in it is dropped in silence.
import { choices, counted, describe, listed, quoted } from "../base/messages.js";
import { entryName, sizeOf } from "../base/shape.js";
import { isYear, standsForNumber } from "./cells.js";
import type { Delimiter } from "./delimiter.js";
import type { NumberTable } from "./number-table.js";
import { isNumeral } from "./numerals.js";
import { type EntryUse, entriesOf, type Walk } from "./table/entries.js";
import { AS_HEADER } from "./table/frame.js";
import { refuseWider } from "./table/headings.js";
import { placeOfCell } from "./table/labels.js";
import { findLayout, type Layout, type LayoutUse, namesAnAxis, startOf } from "./table/layout.js";
import { describeRow, type Row } from "./table/rows.js";
import { cellsOf } from "./table/sheet.js";
import { lineError } from "./text.js";
import { isTotalLabel } from "./totals.js";

/** The entries left out that are named; the others are counted. */
const MOST_NAMED = 5;

export type LabelledUse = LayoutUse & EntryUse;

class LabelledTable {
  readonly passedOver: string[] = [];
  readonly warnings: string[] = [];
  /** The columns with numbers, apart from those of labels. */
  private readonly numeric: number[];
  /** Those of them that may be the values. The ones before the labels only number the rows, unless the labels come last. */
  private readonly candidates: number[];
  private readonly lastKey: number;

  constructor(
    private readonly file: readonly Row[],
    private readonly layout: Layout,
    private readonly use: LabelledUse,
  ) {
    const { sheet, keys, rows } = layout;
    const numeric = new Set<number>();
    for (const i of rows) {
      for (let j = 0; j < sheet.widthOf(i); j++)
        if (!numeric.has(j) && standsForNumber(sheet.cell(i, j))) numeric.add(j);
    }
    for (const { column } of keys) numeric.delete(column);
    this.numeric = [...numeric].sort((a, b) => a - b);
    this.lastKey = Math.max(...keys.map(({ column }) => column));
    const endsInLabels = [...rows, Math.max((rows[0] ?? 0) - 1, 0)].every((i) => sheet.widthOf(i) <= this.lastKey + 1);
    this.candidates = this.numeric.filter((j) => endsInLabels || j > this.lastKey);
  }

  /** Checks the table, and returns the way through its entries. */
  walk(): Walk {
    const { sheet, across } = this.layout;
    const steps = new Map(across ? this.columnsAcross(across) : [[0, this.valueColumn()]]);
    this.refuseOtherRows([...steps.values()]);
    this.refuseRivals([...steps.values()]);
    const starts = this.rowsByEntry();
    const walk: Walk = (visit) => {
      for (const [start, i] of starts)
        for (const [step, j] of steps) visit(sheet.cell(i, j), sheet.lineOf(i, j), start + step);
    };
    if (this.use.missing === undefined) this.refuseLeftOut(walk, starts.size * steps.size);
    return walk;
  }

  private fault(row: number, column: number, found: string, expected: string): Error {
    return lineError(this.layout.sheet.lineOf(row, column), `found ${found}, expected ${expected}`);
  }

  /** The column that the array's name heads, or else the only one with numbers. */
  private valueColumn(): number {
    const { sheet, header, named, rows } = this.layout;
    const [column = this.lastKey + 1, second] = named >= 0 ? [named] : this.candidates;
    const name = quoted(this.use.name);
    if (second !== undefined) {
      const found = `${this.candidates.length} ${sheet.crossNoun}s of numbers`;
      throw this.fault(rows[0], column, found, `one, or one that is headed ${name} or is the link's "column"`);
    }
    if (this.numeric.some((j) => j !== column)) this.passedOver.push(`the other ${sheet.crossNoun}s of numbers`);
    if (sheet.noun === "column") return column;
    // Remarks after the value do no harm, even with no heading.
    const hasMore = (i: number): boolean => this.file[i].cells.some((cell, j) => j > column && standsForNumber(cell));
    if (header >= 0) for (const i of rows.filter(hasMore)) refuseWider(this.file[i], this.file[header]);
    if (named < 0 && rows[0] > 0) this.warnOfEarlier(this.file[rows[0] - 1], column);
    return column;
  }

  /** With no name to go by, an earlier column that has a heading and no words may be the one that was meant. */
  private warnOfEarlier({ line, cells }: Row, column: number): void {
    const { sheet, rows } = this.layout;
    const isWordless = (j: number): boolean => this.numeric.includes(j) || rows.every((i) => !sheet.cell(i, j));
    const other = cells.find((heading, j) => heading && j < column && isWordless(j));
    if (!other || !cells[column]) return;
    const remedy = `head the right one ${quoted(this.use.name)}, or make it the link's "column"`;
    this.warnings.push(
      `line ${line}: read the column ${describe(cells[column])}, and not ${describe(other)}; ${remedy}`,
    );
  }

  /** The column of each step along the axis. Without labels, the columns of numbers count in their order. */
  private columnsAcross({ axis, stride, row }: NonNullable<Layout["across"]>): Map<number, number> {
    const { sheet, rows, keys } = this.layout;
    const candidates = this.candidates;
    if (!axis.labels) {
      if (candidates.length === axis.size) return new Map(candidates.map((j, place) => [place * stride, j]));
      const found = `${counted(candidates.length, sheet.crossNoun)} of numbers`;
      throw this.fault(rows[0] ?? 0, candidates[0] ?? 0, found, `${axis.size}, as in the link's "shape"`);
    }
    const columns = new Map<number, number>();
    for (let j = 0; j < Math.max(sheet.widthOf(row), (candidates.at(-1) ?? 0) + 1); j++) {
      if (keys.some(({ column }) => column === j)) continue;
      const label = sheet.cell(row, j);
      const step = stride * (placeOfCell(axis, label) ?? NaN);
      if (columns.has(step)) throw this.fault(row, j, `${describe(label)} a second time`, "one column for each label");
      if (!Number.isNaN(step)) columns.set(step, j);
      else if (candidates.includes(j) && !isTotalLabel(label) && rows.some((i) => isNumeral(sheet.cell(i, j)))) {
        throw this.fault(row, j, strayWith("column", label), choices(label, axis.labels));
      } else if (label) this.passedOver.push(`the column ${describe(label)}`);
    }
    return columns;
  }

  /** A row whose labels are not all known may be a title, a header, a note or a total. With numbers, it is data that has no place. */
  private refuseOtherRows(columns: readonly number[]): void {
    const { sheet, keys, rows, header, across } = this.layout;
    const { use } = this;
    const isValue = (cell: string): boolean => (use.of ? placeOfCell(use.of, cell) !== undefined : isNumeral(cell));
    const [taken, top] = [new Set(rows), Math.max(header, across?.row ?? -1)];
    for (let i = 0; i < sheet.height; i++) {
      if (taken.has(i) || i === across?.row) continue;
      const labels = keys.map(({ column }) => sheet.cell(i, column));
      const k = Math.max(
        0,
        keys.findIndex(({ axis }, k) => placeOfCell(axis, labels[k]) === undefined),
      );
      const mayHead = top < 0 && !(i > rows[0]);
      // Where rows may be left out, no later check would miss one that is dropped here.
      const isStrict = use.missing !== undefined && !mayHead;
      const values = isStrict
        ? cellsOf(sheet, i).filter(standsForNumber)
        : columns.map((j) => sheet.cell(i, j)).filter(isValue);
      // pandas heads a lone column with 0, and leaves the corner empty.
      const heads =
        mayHead && (use.header ?? (labels[k] === "" || (use.missing === undefined && values.every(isYear))));
      if (values.length > 0 && i > top && !heads && !labels.some(isTotalLabel)) {
        const expected = choices(labels[k], keys[k].axis.labels ?? []) + (mayHead ? `; ${AS_HEADER}` : "");
        throw this.fault(i, keys[k].column, strayWith(sheet.noun, labels[k]), expected);
      }
      if (sheet.noun === "row") this.passedOver.push(describeRow(this.file[i]));
      else if (labels[k]) this.passedOver.push(`the column ${describe(labels[k])}`);
    }
  }

  /** Labels that are numerals may be spelt by the rows' own numbers too. Only a heading tells the two columns apart. */
  private refuseRivals(values: readonly number[]): void {
    const { sheet, keys, rows } = this.layout;
    const spare = this.numeric.filter((j) => !values.includes(j));
    for (const { axis, column, isHeaded } of keys) {
      if (isHeaded || !isNumeral(sheet.cell(rows[0] ?? 0, column))) continue;
      const placesIn = (j: number) => rows.map((i) => placeOfCell(axis, sheet.cell(i, j)));
      const isRival = (places: unknown[]): boolean =>
        !places.includes(undefined) && new Set(places).size === axis.size && `${places}` !== `${placesIn(column)}`;
      if (!spare.some((j) => this.use.missing !== undefined || isRival(placesIn(j)))) continue;
      const found = `two ${sheet.crossNoun}s that may hold the labels of ${quoted(axis.name ?? "")}`;
      throw this.fault(rows[0], column, found, "the right one to have that heading");
    }
  }

  private rowsByEntry(): Map<number, number> {
    const { sheet, keys, rows } = this.layout;
    const starts = new Map<number, number>();
    for (const i of rows) {
      const [start, labels] = [startOf(sheet, i, keys), keys.map(({ column }) => sheet.cell(i, column))];
      if (starts.has(start))
        throw this.fault(
          i,
          keys[0].column,
          `${describe(labels.join())} a second time`,
          `one ${sheet.noun} for each label`,
        );
      starts.set(start, i);
    }
    return starts;
  }

  private refuseLeftOut(walk: Walk, given: number): void {
    const { shape } = this.use;
    const count = sizeOf(shape) - given;
    if (count === 0) return;
    // The first that are left out lie among so many.
    const isGiven = new Uint8Array(given + Math.min(count, MOST_NAMED));
    walk((_cell, _line, entry) => {
      if (entry < isGiven.length) isGiven[entry] = 1;
    });
    const names: string[] = [];
    for (let k = isGiven.indexOf(0); k >= 0 && names.length < MOST_NAMED; k = isGiven.indexOf(0, k + 1)) {
      names.push(quoted(entryName("", shape, k).slice(1, -1)));
    }
    const found = `no value for ${listed(names)}${count > names.length ? ` and ${count - names.length} more` : ""}`;
    const remedy = this.use.of ? "" : '. If entries are left out on purpose, put "missing": 0 in the link';
    throw this.fault(0, 0, found, `one for each entry${remedy}`);
  }
}

const strayWith = (noun: string, label: string): string =>
  `a ${noun} of numbers with ${label ? `the label ${describe(label)}` : "no label"}`;

/** Whether the file has just the array's numbers, which may happen to spell labels such as "1" and "2". */
function isBare(rows: readonly Row[], { shape, missing, column }: LabelledUse): boolean {
  let numerals = 0;
  for (const { cells } of rows) {
    const words = cells.filter((cell) => !isNumeral(cell));
    numerals += cells.length - words.length;
    const hasLabel = words.some((cell) => shape.some((axis) => placeOfCell(axis, cell) !== undefined));
    if (hasLabel || namesAnAxis(words, shape)) return false;
  }
  return !column && (numerals === 0 || (numerals === sizeOf(shape) && missing === undefined));
}

/** R leaves out the heading of its row names, so that its header is one cell short. */
function withCorner(rows: readonly Row[], { shape }: LabelledUse): readonly Row[] {
  const [header, ...rest] = rows;
  if (rest[0]?.cells.length !== header.cells.length + 1) return rows;
  const isGrid =
    shape.length === 2 && shape.some((axis) => header.cells.every((cell) => placeOfCell(axis, cell) !== undefined));
  const isList = rest.every(
    ({ cells }) => cells.length === header.cells.length + 1 && /^\d+$/.test(cells[0]) && !isNumeral(cells[1]),
  );
  return isGrid || (isList && header.cells.length > 1) ? [{ ...header, cells: ["", ...header.cells] }, ...rest] : rows;
}

/** The entries in the shape's order; undefined if the file lacks the labels. Throws a ProblemError whose path is a line. */
export function readLabelledTable(
  given: readonly Row[],
  delimiter: Delimiter,
  use: LabelledUse,
): NumberTable | undefined {
  if (isBare(given, use)) return undefined;
  const rows = withCorner(given, use);
  const layout = findLayout(rows, use);
  if (!layout) return undefined;
  const table = new LabelledTable(rows, layout, use);
  return { matrix: entriesOf(table.walk(), delimiter, use), passedOver: table.passedOver, warnings: table.warnings };
}
