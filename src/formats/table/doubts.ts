// What is read as numbers, and may be, but may as well be a header, a total or a count of the rows.
import { describe } from "../../base/messages.js";
import { isYear } from "../cells.js";
import type { Delimiter } from "../delimiter.js";
import { ColumnSums, isTotalLabel, totalsWarning } from "../totals.js";
import { type Frame, type FrameUse, looksLikeHeader } from "./frame.js";
import type { Row } from "./rows.js";

const AS_NUMBERS = "read it as numbers";
const INDEX_HEADING = /^(id|index|row|no\.?|#|year|Unnamed: 0)$/i;

/** Watches the rows of numbers as they are read. */
export class Doubts {
  /** The first row, while it may be a header. */
  private suspect?: string;
  private isSuspectAlike = true;
  private gap?: number;
  private gaps = 0;
  private total?: string;
  private count = 0;
  private lastLine = 0;

  constructor(
    private readonly frame: Frame,
    private readonly use: FrameUse,
    private readonly columns: number,
    private readonly delimiter: Delimiter,
  ) {}

  see({ line, cells, followsGap }: Row, values: readonly string[]): void {
    const { header, hasLabels, margin } = this.frame;
    const isOpen = this.use.header === undefined;
    if (this.count === 0) {
      if (isOpen && !header && looksLikeHeader(values) && !(hasLabels && values.join() === "0"))
        this.suspect = values.join();
    } else if (this.suspect) {
      this.isSuspectAlike &&= values.every(isYear);
      // Data that starts with a 0 tends to have more of them.
      if (values.join() === this.suspect) this.suspect = undefined;
    }
    if (followsGap && (this.count > 0 || (header && isOpen)))
      [this.gap, this.gaps] = [this.gap ?? line - 1, this.gaps + 1];
    const label = hasLabels ? cells[margin - 1] : "";
    if (isTotalLabel(label)) this.total = totalsWarning(line, label, AS_NUMBERS);
    this.count++;
    this.lastLine = line;
  }

  /** Each starts with its line, and ends with the remedy. */
  warnings(data: Float64Array): string[] {
    const { frame, suspect, count, columns, gap, gaps } = this;
    const warnings = [...frame.warnings, ...this.ofColumns()];
    if (suspect && count > 1 && !(this.isSuspectAlike && isYear(suspect.split(",", 1)[0]))) {
      const remedy = 'put "header": true in the link if it is one, or false if it is not';
      warnings.push(
        `line ${frame.firstLine}: found ${describe(suspect)}, which may be a header, and ${AS_NUMBERS}; ${remedy}`,
      );
    }
    const isDoubleSpaced = gaps > 1 && gaps >= count - 1;
    if (gap && columns === 1 && !frame.hasLabels && !isDoubleSpaced) {
      warnings.push(`line ${gap}: passed over an empty line, which may be a missing value; fill it in or delete it`);
    }
    if (this.total) return [...warnings, this.total];
    const sums = new ColumnSums(columns);
    for (let k = 0; k < data.length; k++) sums.add(k % columns, data[k]);
    return sums.endsInTotals ? [...warnings, totalsWarning(this.lastLine, undefined, AS_NUMBERS)] : warnings;
  }

  private ofColumns(): string[] {
    const { header, hasLabels, margin } = this.frame;
    if (!header || this.columns === 1) return [];
    const warning = (heading: string, remedy: string): string =>
      `line ${header.line}: found a column headed ${describe(heading)}, and ${AS_NUMBERS}; ${remedy}`;
    const [first, last] = [header.cells[margin], header.cells[header.cells.length - 1]];
    const isShort = this.delimiter === "," && header.width < margin + this.columns;
    const cut =
      "found fewer headings than cells below; if a number is cut at a comma, as 1,200 is, put quotes around it";
    return [
      ...(isShort ? [`line ${header.line}: ${cut}`] : []),
      ...(!hasLabels && INDEX_HEADING.test(first) ? [warning(first, "if it names the rows, empty its heading")] : []),
      ...(/^(grand )?totals?$|^sum$/i.test(last) ? [warning(last, "if it holds totals, delete it")] : []),
    ];
  }
}
