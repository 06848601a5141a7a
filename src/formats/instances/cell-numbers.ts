// Reads the numbers of a table that is never seen whole, learning its decimal mark on the way.
import { describe } from "../../base/messages.js";
import { type DecimalMark, readNumeral, readShortDecimal, reads, type Witness } from "../numerals.js";
import { lineError } from "../text.js";
import type { Header } from "./header.js";

const MARK_NAMES = { ".": "point", ",": "comma" };
const REMEDY = "give --decimal point or --decimal comma";

const otherThan = (mark: DecimalMark): DecimalMark => (mark === "." ? "," : ".");

/** The first number that only one mark can read, such as 1.5 or 1.234,5, settles the mark for the whole table. */
export class CellNumbers {
  private mark?: DecimalMark;
  private proof?: Witness;
  /** The first cell such as 1,234 that was read as thousands, and the first that only the other mark can read. */
  private grouped?: Witness;
  private contrary?: Witness;

  constructor(
    private readonly header: Header,
    private readonly given?: DecimalMark,
  ) {
    this.mark = given;
  }

  get isSettled(): boolean {
    return this.mark !== undefined;
  }

  /** Learns from a trimmed cell. Returns whether its value hangs on a mark that is still unknown. */
  see(cell: string, line: number): boolean {
    if (this.mark || !/[.,]/.test(cell)) return false;
    const [byPoint, byComma] = [reads(cell, "."), reads(cell, ",")];
    if (byPoint !== byComma) [this.mark, this.proof] = [byPoint ? "." : ",", { cell, line }];
    return byPoint && byComma;
  }

  /** For a doubtful cell that nothing settles. Spreadsheets that write 1.234 for 1234 part cells by `;` or tabs. */
  settleOrRefuse(cell: string, line: number): void {
    const { delimiter, isDelimited } = this.header;
    if (cell.includes(",") || (isDelimited && (delimiter === ";" || delimiter === "\t"))) {
      const readings = `${readNumeral(cell, ".")} with a decimal point and ${readNumeral(cell, ",")} with a decimal comma`;
      throw lineError(
        line,
        `found ${describe(cell)}, which is ${readings}, and no number near it shows which: ${REMEDY}`,
      );
    }
    [this.mark, this.proof] = [".", { cell, line }];
  }

  /** The value of a trimmed cell, or NaN. While the mark is unknown, the cell must have been seen. */
  read(cell: string, line: number): number {
    const mark = this.mark ?? ".";
    const short = readShortDecimal(cell, mark);
    if (!Number.isNaN(short)) return short;
    const other = otherThan(mark);
    const value = readNumeral(cell, mark);
    if (this.given || !cell.includes(other) || !reads(cell, other)) return value;
    if (Number.isNaN(value)) this.contrary ??= { cell, line };
    else this.grouped ??= { cell, line };
    if (this.grouped && this.contrary && this.proof) {
      const [proof, contrary] = [this.proof, this.contrary].map(
        (seen) => `${describe(seen.cell)} on line ${seen.line}`,
      );
      const found = `found ${describe(this.grouped.cell)}, whose mark may be decimal or may group thousands`;
      throw lineError(this.grouped.line, `${found}, since the file has both ${proof} and ${contrary}: ${REMEDY}`);
    }
    return value;
  }

  /** What should stand in place of a cell that was not read. */
  expectedFor(cell: string): string {
    if (!this.mark || !reads(cell, otherThan(this.mark))) return "a number";
    const reason = this.proof ? `as in ${describe(this.proof.cell)} on line ${this.proof.line}` : "as --decimal says";
    return `a number with a decimal ${MARK_NAMES[this.mark]}, ${reason}`;
  }
}
