// A table of instances, read a chunk of rows at a time into the changes of a batch.

import { counted, describe, listed } from "../../base/messages.js";
import type { Target } from "../../problem/changes/targets.js";
import { type DecimalMark, isNoBound, isNumeral } from "../numerals.js";
import type { Opened } from "../opened.js";
import { isComment, RecordSplitter, type TableRecord, withoutPadding } from "../records.js";
import type { Reserve } from "../text.js";
import { ColumnSums, isTotalLabel, totalsWarning } from "../totals.js";
import { CellNumbers } from "./cell-numbers.js";
import { ColumnNames, type Columns } from "./columns.js";
import { type Header, HeaderFinder } from "./header.js";
import { Remarks, SAMPLE_ROWS } from "./remarks.js";

/** The characters after a doubtful number that are searched for the decimal mark: fewer refusals against memory. */
export const DECIMAL_LOOKAHEAD = 2 ** 20;
/** A chunk ends after this many characters, so that long ids cannot make it large. */
const CHUNK_CHARACTERS = 2 ** 23;
/** What a column takes of the heap, here and in the solver. */
const COLUMN_BYTES = 2000;
/** A table with a subtotal for each of many groups needs no warning for each. */
const MOST_TOTALS = 5;
const AS_INSTANCE = "took it for an instance";

export interface Instances {
  readonly count: number;
  /** A row that could not be read is NaN throughout, so that the solver finds it invalid in its place. */
  readonly changes: Record<string, Float64Array>;
  readonly ids?: string[];
  readonly lines: number[];
  /** Why a row could not be read, by its index. */
  readonly faults: Map<number, string>;
  /** The characters of the text up to the end of the last row. */
  readonly end: number;
}

/** Each cell as many times as a batch takes values for the target. */
function spread(cells: Float64Array, target: Target): Float64Array {
  const { length } = target.narrow ?? target;
  return length === 1 ? cells : new Float64Array(cells.length * length).map((_, k) => cells[Math.floor(k / length)]);
}

export class InstanceTable {
  /** What the user should know of the table so far. Each starts with its line; the reader takes them away. */
  readonly warnings: string[] = [];
  private readonly remarks: Remarks;
  private readonly sums: ColumnSums;
  /** The places whose words may name a row. */
  private readonly labelPlaces: number[];
  /** The cells that a row must have: it may leave out the remarks at its end. */
  private readonly leastCells: number;
  private totals = 0;
  /** The line of the last row that was read, unless it has been warned of. */
  private lastLine?: number;
  private readonly splitter: RecordSplitter;
  private readonly numbers: CellNumbers;
  /** Places with no heading, which must be empty; not the first, where pandas and R number their rows. */
  private readonly unnamedPlaces: number[];
  private records: TableRecord[] = [];
  private next = 0;
  private isExhausted = false;

  private constructor(
    private readonly pieces: AsyncIterator<string>,
    header: Header,
    readonly columns: Columns,
    mark?: DecimalMark,
  ) {
    this.splitter = new RecordSplitter(header.delimiter, header.line + 1, header.end);
    this.numbers = new CellNumbers(header, mark);
    this.unnamedPlaces = columns.headings.flatMap((heading, place) => (heading === "" && place > 0 ? [place] : []));
    const { headings, idPlace, values, unknown } = columns;
    this.remarks = new Remarks(unknown);
    this.sums = new ColumnSums(values.length);
    this.labelPlaces = [idPlace, headings[0] ? -1 : 0, unknown[0]?.place ?? -1].filter((place) => place >= 0);
    this.leastCells = Math.max(idPlace, values[values.length - 1].place) + 1;
    const names = listed(unknown.map(({ place }) => describe(headings[place])));
    if (names)
      this.warnings.push(`line ${header.line}: passed over ${counted(unknown.length, "column")} of remarks: ${names}`);
  }

  /** Reads the header. This and `read` throw a ProblemError, whose path is a line, for a fault of the whole table. */
  static async open(
    text: AsyncIterable<string>,
    problem: Opened,
    mark?: DecimalMark,
    reserve?: Reserve,
  ): Promise<InstanceTable> {
    const pieces = text[Symbol.asyncIterator]();
    const names = new ColumnNames(problem);
    const finder = new HeaderFinder(names);
    for (;;) {
      const { done = false, value } = await pieces.next();
      const header = finder.write(done ? "" : value, done);
      if (!header) continue;
      reserve?.(COLUMN_BYTES * header.headings.length, counted(header.headings.length, "column"));
      const table = new InstanceTable(pieces, header, names.resolve(header.headings, header.line), mark);
      table.take(finder.text.slice(header.end), done);
      await table.judgeRemarks();
      return table;
    }
  }

  /** The next rows, at most `most` of them; nothing at the table's end. */
  async read(most: number): Promise<Instances | undefined> {
    const { idPlace, values: columns } = this.columns;
    const values = columns.map(() => new Float64Array(most));
    const ids: string[] | undefined = idPlace < 0 ? undefined : [];
    const lines: number[] = [];
    const faults = new Map<number, string>();
    let [start, end] = [0, 0];
    while (lines.length < most && end - start < CHUNK_CHARACTERS) {
      if (this.next === this.records.length && !(await this.fetch())) break;
      const record = this.records[this.next++];
      if (!this.remarks.isSettled && this.isFullRow(record)) this.remarks.judge([record.cells]);
      if (!this.numbers.isSettled) {
        const doubtful = this.see(record);
        if (doubtful) await this.settleMark(doubtful, record);
      }
      const fault = this.readRow(record, values, lines.length);
      if (fault) {
        if (this.isFiller(record)) continue;
        faults.set(lines.length, fault);
        for (const column of values) column[lines.length] = NaN;
      }
      this.watchForTotals(record, fault ? [] : values, lines.length);
      ids?.push(record.cells[idPlace]?.trim() ?? "");
      lines.push(record.line);
      end = record.end;
      start ||= end;
    }
    const count = lines.length;
    if (count === 0) {
      if (this.lastLine && this.sums.endsInTotals)
        this.warnings.push(totalsWarning(this.lastLine, undefined, AS_INSTANCE));
      this.lastLine = undefined;
      return undefined;
    }
    const changes = Object.fromEntries(
      columns.map(({ target }, j) => [target.path, spread(values[j].subarray(0, count), target)]),
    );
    return { count, changes, ids, lines, faults, end };
  }

  /** By the first rows, so that a misspelt heading is refused before any result is written. */
  private async judgeRemarks(): Promise<void> {
    if (this.remarks.isSettled) return;
    const isNear = ({ end }: TableRecord): boolean => end - this.records[0].end <= DECIMAL_LOOKAHEAD;
    while (this.records.length < SAMPLE_ROWS && this.records.every(isNear) && (await this.fetch()));
    const sample = this.records.slice(0, SAMPLE_ROWS).filter((record) => isNear(record) && this.isFullRow(record));
    this.remarks.judge(sample.map(({ cells }) => cells));
  }

  private isFullRow(record: TableRecord): boolean {
    return !this.shapeFault(record.cells) && !this.isFiller(record);
  }

  private watchForTotals({ cells, line }: TableRecord, values: Float64Array[], index: number): void {
    for (let j = 0; j < values.length; j++) this.sums.add(j, values[j][index]);
    this.lastLine = values.length > 0 ? line : undefined;
    for (const place of this.labelPlaces) {
      const label = cells[place]?.trim() ?? "";
      if (!isTotalLabel(label)) continue;
      if (this.totals++ < MOST_TOTALS) this.warnings.push(totalsWarning(line, label, AS_INSTANCE));
      this.lastLine = undefined;
      return;
    }
  }

  private take(piece: string, isLast: boolean): void {
    this.records = this.records.slice(this.next).concat(this.splitter.write(piece, isLast));
    this.next = 0;
    this.isExhausted = isLast;
  }

  /** Adds at least one record to those that wait, unless the text has ended. */
  private async fetch(): Promise<boolean> {
    const waiting = this.records.length - this.next;
    while (!this.isExhausted) {
      const { done = false, value } = await this.pieces.next();
      this.take(done ? "" : value, done);
      if (this.records.length > waiting) return true;
    }
    return false;
  }

  /** Learns the decimal mark from a row. Returns a cell that cannot be read without it. */
  private see({ cells, line }: TableRecord): string | undefined {
    if (this.shapeFault(cells)) return undefined;
    let doubtful: string | undefined;
    for (const { place } of this.columns.values) {
      const cell = cells[place].trim();
      if (this.numbers.see(cell, line)) doubtful ??= cell;
    }
    return doubtful;
  }

  private async settleMark(doubtful: string, { line, end }: TableRecord): Promise<void> {
    for (let ahead = 0; !this.numbers.isSettled; ahead++) {
      if (this.next + ahead === this.records.length) await this.fetch();
      const record = this.records[this.next + ahead];
      if (record && record.end - end <= DECIMAL_LOOKAHEAD) this.see(record);
      else this.numbers.settleOrRefuse(doubtful, line);
    }
  }

  private shapeFault(cells: string[]): string | undefined {
    const width = this.columns.headings.length;
    const count = cells.length > width ? Math.max(width, withoutPadding(cells).length) : cells.length;
    if (count > width || count < this.leastCells)
      return `found ${counted(count, "cell")}, expected ${width} as in the header`;
    for (const place of this.unnamedPlaces) {
      const cell = cells[place]?.trim();
      if (cell) return `found ${describe(cell)} in column ${place + 1}, which has no heading, expected an empty cell`;
    }
    return undefined;
  }

  /** Writes a row's numbers at `index`. Returns what is wrong with it, if anything. */
  private readRow({ cells, line }: TableRecord, values: Float64Array[], index: number): string | undefined {
    const fault = this.shapeFault(cells);
    if (fault) return fault;
    for (let j = 0; j < values.length; j++) {
      const { place, heading, target } = this.columns.values[j];
      const cell = cells[place].trim();
      let value = this.numbers.read(cell, line);
      if (Number.isNaN(value) && isNoBound(cell)) value = target.nullValue;
      if (Number.isNaN(value)) {
        const expected =
          this.numbers.expectedFor(cell) + (Number.isNaN(target.nullValue) ? "" : ", or none for no bound");
        return `found ${cell ? describe(cell) : "an empty cell"} under ${heading}, expected ${expected}`;
      }
      values[j][index] = value;
    }
    return undefined;
  }

  /** An empty row, a comment, the end-of-file mark of DOS, or the header again, as in files that were joined. */
  private isFiller(record: TableRecord): boolean {
    const cells = withoutPadding(record.cells);
    if (cells.every((cell) => cell === "\x1A" || /^[,;]*$/.test(cell))) return true;
    if (isComment(cells) && !cells.some(isNumeral)) return true;
    const { headings } = this.columns;
    return cells.join() === headings.join();
  }
}
