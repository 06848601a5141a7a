// Finds the header of a table of instances below any title, and with it the delimiter.
import { standsForNumber } from "../cells.js";
import { DELIMITERS, type Delimiter, declaredDelimiter } from "../delimiter.js";
import { isNumeral } from "../numerals.js";
import { cellsOfLine, lineTooLong, MAX_RECORD_LENGTH } from "../records.js";
import { lineError } from "../text.js";
import type { ColumnNames } from "./columns.js";

/** The header is among this many lines at the top. */
const MAX_HEADER_LINE = 100;
/** And it starts within this many characters. */
const MAX_HEADER_END = 2 * MAX_RECORD_LENGTH;

export interface Header {
  readonly line: number;
  /** The characters of the text up to the end of its line. */
  readonly end: number;
  readonly delimiter: Delimiter;
  /** Whether the file shows or declares that delimiter, as a table of one column may not. */
  readonly isDelimited: boolean;
  readonly headings: string[];
}

interface Candidate extends Header {
  readonly known: number;
  readonly unknown: number;
  /** The cells up to the last known heading. A row may leave out the remarks after them. */
  readonly least: number;
}

/** Positive if `a` is the likelier header. */
function compare(a: Candidate, b: Candidate): number {
  return a.known - b.known || (a.known > 0 ? b.unknown - a.unknown : a.unknown - b.unknown);
}

/**
 * The header is the line that names most of the problem's numbers, above the first row that fits it. The names tell
 * the delimiter more surely than the rows could, whose ids and decimal commas may hold any of them.
 */
export class HeaderFinder {
  /** All the text so far. */
  text = "";
  private position = 0;
  private line = 0;
  private declared?: Delimiter;
  private best?: Candidate;

  constructor(private readonly names: ColumnNames) {}

  /** The header, once the text so far settles it. Its headings may still be unknown ones. */
  write(piece: string, isLast: boolean): Header | undefined {
    this.text += piece;
    const nextLine = /([^\r\n]*)(\r\n?|\n|$)/y;
    while (this.position < this.text.length) {
      nextLine.lastIndex = this.position;
      const [whole, content, ending] = nextLine.exec(this.text) as RegExpExecArray;
      if (content.length > MAX_RECORD_LENGTH) throw lineTooLong(this.line + 1);
      if (!isLast && nextLine.lastIndex === this.text.length && !ending.endsWith("\n")) return undefined;
      this.position += whole.length;
      this.line++;
      if (this.isRow(content)) return this.best;
      this.consider(content);
      if (this.line >= MAX_HEADER_LINE) return this.giveUp(`${MAX_HEADER_LINE} lines`);
      if (this.position > MAX_HEADER_END) return this.giveUp(`${MAX_HEADER_END} characters`);
    }
    return isLast ? this.conclude() : undefined;
  }

  private isRow(content: string): boolean {
    if (!this.best?.known) return false;
    const cells = cellsOfLine(content, this.best.delimiter);
    return cells.length >= this.best.least && cells.length <= this.best.headings.length && cells.some(isNumeral);
  }

  private consider(content: string): void {
    if (this.line === 1) this.declared = declaredDelimiter(content);
    if (this.line === 1 && this.declared) return;
    // NumPy writes a header as a comment.
    const text = content.replace(/^#\s*/, "");
    let best: Candidate | undefined;
    for (const delimiter of this.declared ? [this.declared] : [...DELIMITERS, " " as const]) {
      const headings = this.names.rejoined(cellsOfLine(text, delimiter), delimiter);
      const areKnown = headings.map((cell) => this.names.resembles(cell));
      const [known, least] = [areKnown.filter(Boolean).length, areKnown.lastIndexOf(true) + 1];
      const unknown = headings.filter(Boolean).length - known;
      // Neither a title that mentions a parameter, nor a row of numbers, is a header.
      if (delimiter === " " && (known < 2 || unknown >= known)) continue;
      if (known === 0 && (unknown === 0 || headings.some(isNumeral))) continue;
      const isDelimited = this.declared !== undefined || text.includes(delimiter);
      const candidate = {
        line: this.line,
        end: this.position,
        delimiter,
        isDelimited,
        headings,
        known,
        unknown,
        least,
      };
      if (!best || compare(candidate, best) > 0) best = candidate;
    }
    if (!best) return;
    // Of two equal lines, the one nearer to the rows. So too if it only adds headings of remarks.
    const isWords = !best.headings.some((cell) => standsForNumber(cell) || cell.includes('"'));
    const addsRemarks = isWords && best.known > 0 && best.known === this.best?.known;
    if (!this.best || addsRemarks || compare(best, this.best) >= 0) this.best = best;
  }

  /** At a limit of the search. A line of unknown words may be a title or a misspelt header, so both are told. */
  private giveUp(limit: string): Header {
    if (this.best?.known) return this.best;
    const heading = this.best?.headings.find(Boolean);
    const detail = heading
      ? this.names.unknownHeading(heading)
      : `expected a line that names each column: ${this.names.expected}`;
    throw lineError(this.best?.line ?? 1, `found no header within the first ${limit}, where it must be; ${detail}`);
  }

  private conclude(): Header {
    if (this.best) return this.best;
    const found = this.text.trim() === "" ? "an empty file" : "no header";
    throw lineError(1, `found ${found}, expected a line that names each column: ${this.names.expected}`);
  }
}
