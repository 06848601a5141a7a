// What surrounds the numbers of a table: a title, a header, empty columns on the left, and a column of labels.
import { describe } from "../../base/messages.js";
import { isLabel, isMeasure, isYear, standsForNumber } from "../cells.js";
import { isNoBound, isNumeral } from "../numerals.js";
import { lineError } from "../text.js";
import type { Row, Rows } from "./rows.js";

export interface Frame {
  /** The line of the first row of numbers. */
  readonly firstLine: number;
  /** The cells before the numbers of each row. */
  readonly margin: number;
  /** Whether the last of those is the row's label. */
  readonly hasLabels: boolean;
  /** The row that names the columns. */
  readonly header?: Row;
  readonly warnings: string[];
}

export interface FrameUse {
  /** Whether the first row is a header, if the user has said. */
  readonly header?: boolean;
  /** What `null` and `none` stand for in bounds, where alone infinities are allowed, or NaN in `fixed`. */
  readonly noBound?: number;
}

export const AS_HEADER = 'if it is a header, put "header": true in the link';
const AS_COMMENT = 'start it with "# "';

const isWord = (cell: string): boolean => isLabel(cell) && !standsForNumber(cell);
/** As in "about 12". */
const mentionsNumber = (cell: string): boolean => cell.split(" ").some((word) => isNumeral(word) && !isYear(word));

/** Column numbers as pandas writes them, or years. */
export function looksLikeHeader(cells: readonly string[]): boolean {
  return cells.every((cell, j) => cell === String(j)) || (cells.every(isYear) && new Set(cells).size === cells.length);
}

/** `place` counts a row's values from 0, or names the entry. */
export function valueError(
  line: number,
  cell: string,
  place: number | string,
  { noBound }: FrameUse,
  remedy = "",
): Error {
  const none = Number.isNaN(noBound) ? "none for an entry that is free" : `none or ${noBound} for no bound`;
  const expected = noBound === undefined ? "a finite number" : `a number, or ${none}`;
  const found = `found ${cell ? describe(cell) : "an empty cell"} as ${typeof place === "string" ? place : `value ${place + 1}`}`;
  return lineError(line, `${found}, expected ${expected}${remedy && `; ${remedy}`}`);
}

/** The first row with a number, the row after it, and the one before. */
function firstNumbers(rows: Rows, use: FrameUse): { above?: Row; first: Row; second?: Row } {
  const isNumber = (cell: string): boolean => isNumeral(cell) || (use.noBound !== undefined && isNoBound(cell));
  let above: Row | undefined;
  let first: Row | undefined;
  for (const row of rows.from(1)) {
    if (first) return { above, first, second: row };
    if (row.cells.some(isNumber)) first = row;
    else above = row;
  }
  if (first) return { above, first };
  throw lineError(above?.line ?? 1, "found no row of numbers, expected at least one");
}

function isHeaderOfNumbers({ above, first, second }: ReturnType<typeof firstNumbers>, { header }: FrameUse): boolean {
  if (header === false) return false;
  const [corner, ...rest] = first.cells;
  const hasEmptyCorner = corner === "" && Boolean(second?.cells[0]);
  if (hasEmptyCorner && looksLikeHeader(rest)) return true;
  if (!header || !above) return header === true;
  const isBelowTitle = above.cells.length < first.cells.length;
  return isBelowTitle && (hasEmptyCorner || looksLikeHeader(isLabel(corner) ? rest : first.cells));
}

function findMargin(rows: Rows, firstLine: number, above?: Row): { margin: number; hasLabels: boolean; width: number } {
  let [margin, width, hasLabels] = [Infinity, 0, true];
  for (const { cells } of rows.from(firstLine)) {
    const start = Math.max(0, cells.findIndex(Boolean));
    hasLabels &&= (margin === Infinity || start === margin) && isLabel(cells[start]);
    margin = Math.min(margin, start);
    width ||= cells.length;
    if (margin === 0 && !hasLabels) break;
  }
  hasLabels ||= width > margin + 1 && above?.cells[margin] === "" && above.cells.length === width;
  return { margin: margin + Number(hasLabels), hasLabels, width };
}

/**
 * Refuses a row above the first number that is data, and not a title or a header: passing it over would leave a
 * shorter vector, or a single number that spreads over all.
 */
function refuseIfData(row: Row, frame: Frame, use: FrameUse, isLast: boolean): void {
  const { line, cells, width } = row;
  const values = cells.slice(frame.margin);
  const refuse = (place: number, remedy: string): Error => valueError(line, values[place] ?? "", place, use, remedy);
  const asTitle = `if it is a title, ${AS_COMMENT}`;
  if (use.header === false) throw refuse(0, `"header" is false, so ${asTitle}`);
  const warn = (text: string): unknown => frame.warnings.length === 0 && frame.warnings.push(`line ${line}: ${text}`);
  const place = values.findIndex(standsForNumber);
  const isEmpty = values.length === 0 && width > cells.length && frame.hasLabels;
  if (frame.header) {
    const isNamedRow = frame.hasLabels && Boolean(cells[frame.margin - 1]);
    const hasWords = (isNamedRow && isLast && values.length > 0 ? values : cells).some(isLabel);
    if (place >= 0 || isEmpty || !hasWords) throw refuse(Math.max(0, place), `if the line is no data, ${AS_COMMENT}`);
    if (isNamedRow || values.some(mentionsNumber))
      warn("passed over a second row of words; if it is data, give it numbers");
  } else if (!use.header && !values.some(isWord)) {
    // Such as "5 year" and "10 year".
    if (place >= 0 && values.every((cell) => isMeasure(cell) && isLabel(cell))) {
      warn(`took ${describe(values[0])} for a heading; if it is data, take its unit away, or else set "header": true`);
    } else if (place >= 0 || !cells.some(isLabel)) throw refuse(Math.max(0, place), AS_HEADER);
    if (isEmpty && isLast) throw refuse(0, asTitle);
  }
}

/** Throws a ProblemError whose path is the line at fault. */
export function findFrame(rows: Rows, use: FrameUse): Frame {
  const start = firstNumbers(rows, use);
  const numbered = isHeaderOfNumbers(start, use) ? start.first : undefined;
  const first = numbered ? start.second : start.first;
  if (!first) throw lineError(start.first.line, "found a header alone, expected a row of numbers below it");
  const { margin, hasLabels, width } = findMargin(rows, first.line, numbered ?? start.above);
  let frame: Frame = { firstLine: first.line, margin, hasLabels, warnings: [] };
  // R leaves the corner out.
  const spansColumns = ({ cells }: Row): boolean => cells.length > margin && cells.length >= width - Number(hasLabels);
  // Whatever stands above an empty line and a header is a title, however many cells it has.
  let titleEnd = 0;
  for (const row of rows.above(start.first.line)) {
    if (row.followsGap && spansColumns(row) && row.cells.slice(margin).some(isWord)) titleEnd = row.line;
  }
  for (const row of rows.above(start.first.line)) {
    if (row.line < titleEnd) continue;
    refuseIfData(row, frame, use, row.line === start.above?.line && !numbered && !first.followsGap);
    if (spansColumns(row)) frame = { ...frame, header: row };
  }
  if (use.header && !numbered && !frame.header && width - margin > 1) {
    const taken = `took this for the header, and line ${first.line} for numbers`;
    frame.warnings.push(`line ${start.above?.line}: ${taken}; if this is a title, ${AS_COMMENT}`);
  }
  return { ...frame, header: numbered ?? frame.header };
}
