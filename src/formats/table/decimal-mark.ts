// The decimal mark of a table that is read whole. ../instances/cell-numbers.ts learns that of a stream.
import { describe } from "../../base/messages.js";
import type { Delimiter } from "../delimiter.js";
import { type DecimalMark, reads, type Witness } from "../numerals.js";
import { lineError } from "../text.js";

/** Finds a table's decimal mark from its cells: 1.5 and 1,234.5 prove the point, but 1.234 and 1,234 prove nothing. */
export class DecimalMarkFinder {
  private readonly proofs: Partial<Record<DecimalMark, Witness>> = {};
  private readonly doubts: Partial<Record<DecimalMark, Witness>> = {};

  see(cell: string, line: number): void {
    if (!cell.includes(",") && (this.proofs["."] || !cell.includes("."))) return;
    const [byPoint, byComma] = [reads(cell, "."), reads(cell, ",")];
    if (byPoint && byComma) this.doubts[cell.includes(",") ? "," : "."] ??= { cell, line };
    else if (byPoint || byComma) this.proofs[byPoint ? "." : ","] ??= { cell, line };
  }

  /** Without proof, the mark that goes with the delimiter; but a cell that suggests the other one is refused. */
  decide(delimiter: Delimiter): DecimalMark {
    const { ".": point, ",": comma } = this.proofs;
    if (point && comma) {
      const [first, second] = point.line <= comma.line ? [point, comma] : [comma, point];
      const found = `found ${describe(second.cell)} after ${describe(first.cell)} on line ${first.line}`;
      throw lineError(second.line, `${found}, expected one decimal mark throughout`);
    }
    if (point || comma) return point ? "." : ",";
    const doubt = this.doubts[delimiter === ";" ? "." : ","];
    if (!doubt) return delimiter === ";" ? "," : ".";
    const whole = doubt.cell.replace(/[.,]/, "");
    const fraction = doubt.cell.replace(/[.,]\d{3}/, "$&0");
    const found = `found ${describe(doubt.cell)}, whose mark may be decimal or may group thousands`;
    throw lineError(doubt.line, `${found}; expected ${fraction} for the one or ${whole} for the other`);
  }
}
