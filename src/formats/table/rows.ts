// The rows of a table that is read whole. A large one is cut anew for each pass, so its cells are never all in memory.
import { describe } from "../../base/messages.js";
import { type Delimiter, declaredDelimiter, detectDelimiter } from "../delimiter.js";
import { isComment, RecordSplitter, withoutPadding } from "../records.js";
import { lineError, MAX_FILE_SIZE, type Reserve } from "../text.js";

/** A larger matrix belongs in a Matrix Market file, which is read several times as fast. */
const MAX_TABLE_CELLS = 2 ** 23;
/** A text of up to this many characters keeps its rows from pass to pass: time against memory. */
const KEPT_LENGTH = 2 ** 18;
/** A longer one is cut a piece at a time. The rows of a piece are on the heap together, at some 200 bytes each. */
const PIECE_LENGTH = 2 ** 15;
/** What a cell takes of the heap, beside its characters, while its row is at hand. */
const CELL_BYTES = 60;

export interface Row {
  readonly line: number;
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
  /** With those empty ones. */
  readonly width: number;
  /** Whether an empty line comes just before it. */
  readonly followsGap: boolean;
}

export const describeRow = ({ line, cells }: Row): string => `line ${line} (${describe(cells.join())})`;

/** The cells of the widest line. It comes before parsing, since one vast row would be built whole. */
function measure(text: string, delimiter: Delimiter): number {
  let [cells, before, widest, line] = [0, 0, 0, 1];
  for (let i = 0; i < text.length; i++) {
    const endsLine = text[i] === "\n" || (text[i] === "\r" && text[i + 1] !== "\n");
    if (text[i] !== delimiter && !endsLine) continue;
    if (++cells > MAX_TABLE_CELLS) {
      throw lineError(line, `found more than ${MAX_TABLE_CELLS} cells, expected at most that many: use a .mtx file`);
    }
    widest = Math.max(widest, cells - before);
    if (endsLine) [before, line] = [cells, line + 1];
  }
  return widest;
}

export class Rows {
  readonly delimiter: Delimiter;
  readonly isDeclared: boolean;
  private readonly pieceLength: number;
  private readonly kept?: Row[];

  constructor(
    private readonly text: string,
    reserve?: Reserve,
    heading?: string,
  ) {
    this.delimiter = detectDelimiter(text, heading);
    this.isDeclared = declaredDelimiter(text) !== undefined;
    const widest = measure(text, this.delimiter);
    // A title, a header and the first two rows may all be at hand, beside the row of the pass under way.
    const lines = Math.min(4, text.split(/\r\n?|\n/, 4).filter(Boolean).length);
    reserve?.(CELL_BYTES * widest * (lines + 1), `a row of ${widest} cells`);
    // A line that spans many pieces would be copied again with each.
    this.pieceLength = Math.max(PIECE_LENGTH, widest > KEPT_LENGTH ? text.length / lines : 0);
    if (text.length <= KEPT_LENGTH) this.kept = [...this.cut()];
  }

  /** Every row that is not empty, comments too. */
  all(): Iterable<Row> {
    return this.kept ?? this.cut();
  }

  /** The rows from a line on, without the comments. */
  *from(line: number): Generator<Row> {
    for (const row of this.all()) if (row.line >= line && !isComment(row.cells)) yield row;
  }

  /** The rows before a line, without the comments. */
  *above(line: number): Generator<Row> {
    for (const row of this.from(1)) {
      if (row.line >= line) return;
      yield row;
    }
  }

  private *cut(): Generator<Row> {
    const { text, pieceLength } = this;
    // A vector may be one row, so a line is limited only as the file is.
    const splitter = new RecordSplitter(this.delimiter, 1, 0, MAX_FILE_SIZE);
    const lineEnd = /\r\n?|\n|$/g;
    let [followsGap, start] = [false, 0];
    for (let at = 0; at < text.length; ) {
      lineEnd.lastIndex = Math.min(text.length, Math.floor(at + pieceLength));
      lineEnd.test(text);
      const piece = text.slice(at, lineEnd.lastIndex);
      at += piece.length;
      for (const { line, end, cells, hasStrayQuote } of splitter.write(piece, at === text.length)) {
        if (hasStrayQuote) {
          throw lineError(line, "found a stray double quote here or soon after, expected quotes around whole cells");
        }
        const count = line === 1 && this.isDeclared ? 0 : cells.length;
        // This is how pandas writes a missing value in a table of one column.
        const isEmptyCell = count === 1 && cells[0] === "" && text[start] === '"';
        const trimmed = count === 0 ? [] : isEmptyCell ? cells : withoutPadding(cells);
        if (trimmed.length > 0) yield { line, cells: trimmed, width: count, followsGap };
        [followsGap, start] = [trimmed.length === 0, end];
      }
    }
  }
}
