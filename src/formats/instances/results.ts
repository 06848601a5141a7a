// The results of a batch as CSV.
import type { BatchResult } from "../../problem/result.js";
import type { ColumnRun } from "./result-columns.js";

/** The characters gathered for one write: few calls against the memory of a long string. */
const PIECE_LENGTH = 2 ** 16;
/** A piece ends with a line, so that an interrupt leaves whole rows, unless it would be longer than this. */
const LONGEST_PIECE = 2 ** 20;
/** The most numbers that are turned into text at once. */
const MOST_CELLS = 2 ** 10;

/** Some spreadsheets skip leading blanks, and some take the full-width signs too. */
const FORMULA_START = /^([\t\r]|\s*[-=+@\uFF1D\uFF0B\uFF0D\uFF20])/;
const PLAIN_NUMBER = /^[-+](\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** A user's text as a cell that stays text. Semicolons and tabs are quoted too, as a spreadsheet may split at them. */
export function textCell(text: string): string {
  const guarded = FORMULA_START.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** The shortest digits that read back as the same double. NaN is an empty cell. */
export function numberCell(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  // The same digits as `String` gives, but V8 caches those strings, which carries them into its old generation.
  if (Number.isFinite(value)) return JSON.stringify(value);
  return Number.isNaN(value) ? "" : `${value}`;
}

const isJsonNumber = (value: number): boolean => Number.isFinite(value) && !Object.is(value, -0);

/** The same cells, parted by commas. JSON writes a list in one call, which is twice as quick. */
function numberCells(values: readonly number[]): string {
  return values.every(isJsonNumber) ? JSON.stringify(values).slice(1, -1) : values.map(numberCell).join();
}

/** The table of results, in pieces of a bounded length however many variables a line has. */
export class ResultTable {
  private text = "";
  private needsHeader = true;

  /** `clean` is applied to each id and name. */
  constructor(
    private readonly runs: readonly ColumnRun[],
    private readonly hasIds: boolean,
    private readonly clean: (text: string) => string = (text) => text,
  ) {}

  /** The rows of `result`, after the header if that has not been given yet. */
  *pieces(result?: BatchResult, ids?: readonly string[]): Generator<string> {
    if (this.needsHeader) yield* this.header();
    if (result) yield* this.rows(result, ids);
    if (this.text) yield this.take();
  }

  private *header(): Generator<string> {
    this.needsHeader = false;
    const first = [...(this.hasIds ? ["id"] : []), "status", "residual", "iterations"];
    const taken = [...first, ...this.runs.filter(({ section }) => !section).map(({ headingOf }) => headingOf(0))];
    this.text = first.join();
    for (const { length, section, headingOf } of this.runs) {
      for (let i = 0; i < length; i++) {
        const name = headingOf(i);
        this.text += `,${textCell(this.clean(section && taken.includes(name) ? `${section}.${name}` : name))}`;
        if (this.text.length >= PIECE_LENGTH) yield this.take();
      }
    }
    this.text += "\n";
  }

  private *rows(result: BatchResult, ids?: readonly string[]): Generator<string> {
    const { count, status, residual, iterations } = result;
    const arrays = this.runs.map(({ arrayIn }) => arrayIn(result) as Float64Array);
    for (let row = 0; row < count; row++) {
      if (ids) this.text += `${textCell(this.clean(ids[row]))},`;
      this.text += status[row];
      let numbers = [residual[row], iterations[row]];
      for (let k = 0; k < arrays.length; k++) {
        const first = row * (arrays[k].length / count) + this.runs[k].offset;
        for (let i = first; i < first + this.runs[k].length; i++) {
          if (numbers.length === MOST_CELLS) {
            this.text += `,${numberCells(numbers)}`;
            numbers = [];
            if (this.text.length >= LONGEST_PIECE) yield this.take();
          }
          numbers.push(arrays[k][i]);
        }
      }
      this.text += `,${numberCells(numbers)}\n`;
      if (this.text.length >= PIECE_LENGTH) yield this.take();
    }
  }

  private take(): string {
    const { text } = this;
    this.text = "";
    return text;
  }
}
