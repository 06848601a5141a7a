// Numbers as spreadsheets write them: with either decimal mark, and with or without groups of thousands.
import { describe } from "../problem/messages.js";
import type { Delimiter } from "./delimiter.js";
import { lineError } from "./text.js";

export type DecimalMark = "." | ",";

/** No double needs more characters, even written out in full; longer cells are not matched against patterns. */
const LONGEST_NUMERAL = 1200;

const numeral = (decimal: string, group: string) =>
  new RegExp(
    `^[-+]?((\\d+|[1-9]\\d{0,2}([${group}'’ \u00A0\u202F]\\d{3})+)([${decimal}]\\d*)?|[${decimal}]\\d+)(e[-+]?\\d+)?$`,
    "i",
  );
const NUMERALS = { ".": numeral(".", ","), ",": numeral(",", ".") };
/** Most cells need no rewriting, and are several times quicker to read without it. */
const PLAIN = { ".": /^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i, ",": /^-?\d+(?:,\d+)?(?:e[-+]?\d+)?$/i };
const GROUP_MARKS = { ".": /[^-+\d.e]/gi, ",": /[^-+\d,e]/gi };

/** The value of a trimmed cell under one decimal mark, or NaN. `inf` and `infinity` are read, with either sign. */
export function readNumeral(cell: string, mark: DecimalMark): number {
  if (cell.length > LONGEST_NUMERAL) return NaN;
  if (PLAIN[mark].test(cell)) return Number(mark === "." ? cell : cell.replace(",", "."));
  const text = cell.replace(/^[−–]/, "-");
  if (NUMERALS[mark].test(text)) return Number(text.replace(GROUP_MARKS[mark], "").replace(",", "."));
  if (/^[-+]?(inf|infinity|∞)$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return NaN;
}

export const reads = (cell: string, mark: DecimalMark): boolean => !Number.isNaN(readNumeral(cell, mark));
export const isNumeral = (cell: string): boolean => reads(cell, ".") || reads(cell, ",");
export const isNoBound = (cell: string) => /^(null|none)$/i.test(cell);

export interface Witness {
  readonly cell: string;
  readonly line: number;
}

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
