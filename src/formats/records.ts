// Cuts text that arrives in pieces into records of cells, each with the line that it starts on.
import { CsvError, parse } from "csv-parse/sync";
import type { Delimiter } from "./delimiter.js";
import { lineError } from "./text.js";

/** The most characters of one record: enough for 100,000 columns, and a bound on what a file with no line end costs. */
export const MAX_RECORD_LENGTH = 2 ** 22;

export interface TableRecord {
  readonly line: number;
  /** The characters of the text up to its end. */
  readonly end: number;
  cells: string[];
  /** Whether a quote opens a cell and does not close it. The record is then one line, cut at every delimiter. */
  readonly hasStrayQuote: boolean;
}

const LINE_END = /[\r\n]/g;
const LINE_END_OR_QUOTE = /[\r\n"]/g;
const INCOMPLETE = -1;
const STRAY_QUOTE = -2;

function search(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex - 1 : text.length;
}

/** As `line.split`, which on a short line spends most of its time in leaving JavaScript and coming back. */
function splitAt(delimiter: Delimiter, line: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end = line.indexOf(delimiter); end >= 0; end = line.indexOf(delimiter, start)) {
    cells.push(line.slice(start, end));
    start = end + 1;
  }
  cells.push(line.slice(start));
  return cells;
}

const allowsPadding = (delimiter: Delimiter) => delimiter !== " " && delimiter !== "\t";

export function lineTooLong(line: number, maxLength = MAX_RECORD_LENGTH): Error {
  return lineError(line, `found a line of more than ${maxLength} characters, expected at most that many`);
}

/**
 * Where a record with quotes ends. The CSV parser cannot resume after a stray quote, so records are told apart here,
 * and it is given the sound ones alone.
 */
function endOfQuoted(text: string, start: number, delimiter: Delimiter, maxLength: number, isLast: boolean): number {
  const isPadding = (at: number) => text[at] === " " && allowsPadding(delimiter);
  for (let at = start; ; ) {
    at = search(LINE_END_OR_QUOTE, text, at);
    if (text[at] !== '"') return at;
    let before = at - 1;
    while (before >= start && isPadding(before)) before--;
    at++;
    // A quote inside a cell, as in 5" pipe, is an ordinary character.
    if (before >= start && text[before] !== delimiter) continue;
    at = text.indexOf('"', at);
    while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
    if ((at < 0 ? text.length : at) - start > maxLength) return STRAY_QUOTE;
    if (at < 0) return isLast ? STRAY_QUOTE : INCOMPLETE;
    do at++;
    while (isPadding(at));
    if (at < text.length && !`${delimiter}\r\n`.includes(text[at])) return STRAY_QUOTE;
  }
}

/** The cells of each record, from one call of the parser, which costs more to set up than to run on a line. */
function parseQuoted(texts: string[], delimiter: Delimiter): string[][] {
  try {
    const options = { delimiter, record_delimiter: "\n", relax_column_count: true, relax_quotes: true };
    const rows = parse(texts.join("\n"), { ...options, trim: allowsPadding(delimiter) });
    if (rows.length === texts.length) return rows;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
  }
  // The parser also takes rarer blanks for padding, and so may find a stray quote where `endOfQuoted` found none.
  return texts.length === 1 ? [texts[0].split(delimiter)] : texts.flatMap((text) => parseQuoted([text], delimiter));
}

/** LF, CRLF and CR all end a line. Cells are not trimmed. The records do not depend on where the pieces are cut. */
export class RecordSplitter {
  private held = "";

  /** `line` and `position` are those of the first piece's first character. */
  constructor(
    private readonly delimiter: Delimiter,
    private line = 1,
    private position = 0,
    private readonly maxLength = MAX_RECORD_LENGTH,
  ) {}

  /** The records that `piece` completes. */
  write(piece: string, isLast: boolean): TableRecord[] {
    const { delimiter, maxLength } = this;
    const text = this.held + piece;
    const records: TableRecord[] = [];
    const quoted: TableRecord[] = [];
    const quotedTexts: string[] = [];
    let start = 0;
    while (start < text.length) {
      let end = search(LINE_END_OR_QUOTE, text, start);
      let isQuoted = text[end] === '"';
      if (isQuoted) end = endOfQuoted(text, start, delimiter, maxLength, isLast);
      if (end === INCOMPLETE) break;
      // The quote stays in its cell, where it spoils a number, and the lines after it are unharmed.
      const hasStrayQuote = end === STRAY_QUOTE;
      if (hasStrayQuote) [end, isQuoted] = [search(LINE_END, text, start), false];
      if (end - start > maxLength) throw lineTooLong(this.line, maxLength);
      if (!isLast && end + Number(text[end] === "\r") >= text.length) break;

      const content = text.slice(start, end);
      start = end + (text[end] === "\r" && text[end + 1] === "\n" ? 2 : 1);
      const cells = isQuoted ? [] : splitAt(delimiter, content);
      const record = { line: this.line++, end: this.position + start, cells, hasStrayQuote };
      records.push(record);
      if (!isQuoted) continue;
      quoted.push(record);
      quotedTexts.push(content);
      this.line += content.match(/\r\n?|\n/g)?.length ?? 0;
    }
    this.held = text.slice(start);
    this.position += start;
    if (quoted.length > 0)
      for (const [i, cells] of parseQuoted(quotedTexts, delimiter).entries()) quoted[i].cells = cells;
    if (delimiter === " ") for (const record of records) record.cells = record.cells.filter(Boolean);
    return records;
  }
}

/** The trimmed cells of one line, without the empty ones at its end. */
export function cellsOfLine(line: string, delimiter: Delimiter): string[] {
  return withoutPadding(new RecordSplitter(delimiter).write(line, true)[0]?.cells ?? []);
}

/** As NumPy writes one. `#DIV/0!` is none. */
export const isComment = (cells: readonly string[]): boolean => /^#(\s|$)/.test(cells[0]);

/** Trimmed, and without the empty cells at the end. */
export function withoutPadding(padded: readonly string[]): string[] {
  const cells = padded.map((cell) => cell.trim());
  while (cells.at(-1) === "") cells.pop();
  return cells;
}
