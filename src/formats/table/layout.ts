// Where an array lies in a table. Each row has the labels of some axes, and then one value, or one for each place of one
// more axis. Headings decide the columns that they name, and the others are told by what they hold.
import { type Axis, type Shape, sizeOf, stridesOf } from "../../base/shape.js";
import { isLabel, standsForNumber } from "../cells.js";
import { isNumeral } from "../numerals.js";
import { claimColumns, columnsNamed } from "./headings.js";
import { placeOfCell } from "./labels.js";
import type { Row } from "./rows.js";
import { cellsOf, type Sheet, sheetOf, type Tally, tallyLabels, turnedSheetOf, wordsOf } from "./sheet.js";

export interface LayoutUse {
  readonly shape: Shape;
  /** The array's, as a heading would have it. */
  readonly name: string;
  /** The link's fields. */
  readonly header?: boolean;
  readonly column?: string;
  readonly missing?: number;
}

/** A step along the axis is `stride` entries of the array. */
export interface Stride {
  readonly axis: Axis;
  readonly stride: number;
}

/** An axis whose labels run down a column. */
export interface Key extends Stride {
  readonly column: number;
  /** Whether a heading has decided that. */
  readonly isHeaded: boolean;
}

export interface Layout {
  readonly sheet: Sheet;
  readonly keys: readonly Key[];
  /** The axis that runs along the rows, and the row of its labels, or −1 if it has none. */
  readonly across?: Stride & { readonly row: number };
  /** The row whose headings count, or −1. */
  readonly header: number;
  /** The column that is headed by the array's name, or −1. */
  readonly named: number;
  /** The rows whose labels are all known. */
  readonly rows: readonly number[];
}

/** A header is among this many rows at the top. */
const MOST_ABOVE = 100;

/** The entry of a row's first value, or NaN if one of its labels is unknown. */
export const startOf = (sheet: Sheet, row: number, keys: readonly Key[]): number =>
  keys.reduce((sum, { axis, stride, column }) => sum + stride * (placeOfCell(axis, sheet.cell(row, column)) ?? NaN), 0);

/** Whether a row has several cells, of which one names an axis and is no label. */
export function namesAnAxis(cells: readonly string[], shape: Shape): boolean {
  const words = cells.filter((cell) => isLabel(cell) && shape.every((axis) => placeOfCell(axis, cell) === undefined));
  return cells.length > 1 && shape.some(({ name }) => name && columnsNamed(words, name).length > 0);
}

class LayoutSearch {
  private readonly strides: readonly Stride[];
  private readonly tallies = new Map<Axis, Tally[]>();
  /** No data lies above this row. */
  private readonly top: number;

  constructor(
    private readonly sheet: Sheet,
    private readonly use: LayoutUse,
  ) {
    this.strides = stridesOf(use.shape).map((stride, k) => ({ axis: use.shape[k], stride }));
    const above = [...Array(use.header === false ? 0 : Math.min(sheet.height, MOST_ABOVE)).keys()];
    const naming = above.findIndex((i) => namesAnAxis(cellsOf(sheet, i), use.shape));
    this.top = Math.max(naming + 1, Number(use.header === true && sheet.noun === "row"));
  }

  /** With the axis at this place of the shape along the rows, if there is one. The data is found first, then its header. */
  layout(place: number): Layout | undefined {
    const { sheet, use } = this;
    const down = this.strides.filter((_, k) => k !== place);
    const guessed = this.keys(down, []).filter(({ column }) => column >= 0);
    const [first = sheet.height] = guessed.length > 0 ? this.rows(guessed) : [];
    const along: Stride | undefined = this.strides[place];
    const across = along && { ...along, row: this.rowOfLabels(along.axis, first) };
    if (across?.axis.labels && across.row < 0) return undefined;

    const header = this.header(guessed, first, across?.row ?? -1);
    const claimed = header < 0 ? [] : this.claims(header, down, across ? "" : use.name, guessed, first);
    const keys = this.keys(down, claimed);
    if (keys.some(({ column }) => column < 0) || (use.column && header < 0)) return undefined;
    const rows = this.rows(keys).filter((i) => i > Math.max(header, across?.row ?? -1));
    return { sheet, keys, across, header, named: claimed[down.length] ?? -1, rows };
  }

  /** The columns of the axes that run down, and then that of the array. */
  private claims(
    header: number,
    down: readonly Stride[],
    name: string,
    guessed: readonly Key[],
    first: number,
  ): number[] {
    const { sheet, use } = this;
    // Above a table that runs across, the headings share their column with any title.
    const start = sheet.noun === "column" ? (guessed[0]?.column ?? 0) : 0;
    const headings = cellsOf(sheet, header).fill("", 0, start);
    const [axes, line] = [down.map(({ axis }) => axis.name ?? ""), sheet.lineOf(header, 0)];
    if (use.column) return [...claimColumns(headings, axes, line), ...claimColumns(headings, [use.column], line)];
    // Over a column of words, the array's name is the table's title.
    for (const { column } of first < sheet.height ? guessed : []) {
      const isTitle = !axes.includes(name) && columnsNamed([headings[column] ?? ""], name).length > 0;
      if (isTitle && !isNumeral(sheet.cell(first, column))) headings[column] = "";
    }
    return claimColumns(headings, [...axes, name], line);
  }

  /** Each axis has the column that it has claimed, or else the open one that fits best, and of two the earlier. */
  private keys(down: readonly Stride[], claimed: readonly number[]): Key[] {
    const { sheet, use } = this;
    // Where rows may be left out, the number of different labels tells nothing about which of several axes a column is.
    const [ofPlaces, ofHits] = down.length === 1 ? [1, 0] : [use.missing === undefined ? sheet.height : 0, 1];
    const score = ({ places, hits }: Tally): number => ofPlaces * places.size + ofHits * hits;
    const taken = new Set(claimed);
    return down.map(({ axis, stride }, k) => {
      if (claimed[k] >= 0) return { axis, stride, column: claimed[k], isHeaded: true };
      const tallies = this.tallies.get(axis) ?? tallyLabels(sheet, this.top, axis, use.shape.length + 1);
      this.tallies.set(axis, tallies);
      const open = tallies.filter(({ column }) => !taken.has(column)).sort((a, b) => score(b) - score(a));
      const column = open[0]?.column ?? -1;
      taken.add(column);
      return { axis, stride, column, isHeaded: false };
    });
  }

  private rows(keys: readonly Key[]): number[] {
    const { sheet } = this;
    return [...Array(sheet.height).keys()].filter((i) => i >= this.top && startOf(sheet, i, keys) >= 0);
  }

  /** Above the data, the nearest of the rows with most labels. */
  private rowOfLabels(axis: Axis, first: number): number {
    let [best, most] = [-1, 1];
    for (let i = 0; i < first && axis.labels && first < this.sheet.height; i++) {
      const count = cellsOf(this.sheet, i).filter((cell) => placeOfCell(axis, cell) !== undefined).length;
      if (count >= most) [best, most] = [i, count];
    }
    return best;
  }

  /** The nearest row above the data that names something. Whatever lies above a word over the labels is a title. */
  private header(keys: readonly Key[], first: number, rowOfLabels: number): number {
    const { sheet, use } = this;
    const names = use.column ? [use.column] : [use.name, ...use.shape.flatMap(({ name }) => name ?? [])];
    for (let i = first - 1; i >= Math.max(rowOfLabels, 0) && use.header !== false; i--) {
      if (sheet.widthOf(i) < 2 && rowOfLabels < 0) continue;
      // Where no row has fitted, this runs through all the data, and spelling a cell out is slow.
      const words = wordsOf(sheet, i);
      if (names.some((name) => columnsNamed(isNumeral(name) ? cellsOf(sheet, i) : words, name).length > 0)) return i;
      if (words.length < sheet.widthOf(i)) continue;
      if (keys.some(({ column }) => isLabel(sheet.cell(i, column)))) break;
    }
    return -1;
  }
}

/** Its headings count first, then its entries that have a number, and then that it has any row. */
function meritOf({ sheet, keys, across, rows }: Layout, size: number): number {
  if (rows.length === 0) return 0;
  const headed = keys.filter(({ isHeaded }) => isHeaded).length;
  const hasPlace = (j: number): boolean =>
    keys.every(({ column }) => column !== j) &&
    (!across?.axis.labels || placeOfCell(across.axis, sheet.cell(across.row, j)) !== undefined);
  const placed: boolean[] = [];
  let entries = 0;
  for (const i of new Map(rows.map((i) => [startOf(sheet, i, keys), i])).values()) {
    let values = 0;
    for (let j = 0; j < sheet.widthOf(i); j++) {
      placed[j] ??= hasPlace(j);
      if (placed[j] && (j >= sheet.numeralsFrom(i) || standsForNumber(sheet.cell(i, j)))) values++;
    }
    entries += Math.min(values, across?.axis.size ?? 1);
  }
  return headed * (size + 1) + entries + 1;
}

/** The best way to read the rows, and of two the earlier; undefined if none finds every axis that has labels. */
export function findLayout(rows: readonly Row[], use: LayoutUse): Layout | undefined {
  const { shape } = use;
  const unlabelled = [...shape.keys()].filter((k) => !shape[k].labels);
  if (unlabelled.length > 1) return undefined;
  const alongRows = use.column || shape.length === 1 ? [] : [...shape.keys()].reverse();
  const places = unlabelled.length > 0 ? alongRows.filter((k) => k === unlabelled[0]) : [-1, ...alongRows];
  // With labels on both axes, a turned grid is a grid already. Where some may be left out, numerals fit any way round.
  const isLoose = use.missing !== undefined && shape.some(({ labels }) => labels?.some(isNumeral));
  const mayTurn = shape.length - unlabelled.length === 1 && !use.column && !isLoose;
  let [best, most]: [Layout | undefined, number] = [undefined, -1];
  for (const sheetFrom of mayTurn ? [sheetOf, turnedSheetOf] : [sheetOf]) {
    const search = new LayoutSearch(sheetFrom(rows), use);
    for (const place of places) {
      const layout = search.layout(place);
      // Headings for every axis and the array settle it, whatever the rows hold.
      if (layout && place < 0 && layout.named >= 0 && layout.keys.every(({ isHeaded }) => isHeaded)) return layout;
      const merit = layout ? meritOf(layout, sizeOf(shape)) : -1;
      if (merit > most) [best, most] = [layout, merit];
    }
  }
  return best;
}
