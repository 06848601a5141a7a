// Numbers as spreadsheets write them: with either decimal mark, and with or without groups of thousands.

export type DecimalMark = "." | ",";

/** No double needs more characters, even written out in full; longer cells are not matched against patterns. */
const LONGEST_NUMERAL = 1200;

const numeral = (decimal: string, group: string) =>
  new RegExp(
    `^[-+]?((\\d+|[1-9]\\d{0,2}([${group}'\\u2019 \\u00A0\\u202F]\\d{3})+)([${decimal}]\\d*)?|[${decimal}]\\d+)(e[-+]?\\d+)?$`,
    "i",
  );
const NUMERALS = { ".": numeral(".", ","), ",": numeral(",", ".") };
/** Most cells need no rewriting, and are several times quicker to read without it. */
const plain = (marks: string) => new RegExp(`^-?\\d+(?:[${marks}]\\d+)?(?:e[-+]?\\d+)?$`, "i");
const PLAIN = { ".": plain("."), ",": plain(",") };
const PLAIN_BY_EITHER = plain(".,");
const GROUP_MARKS = { ".": /[^-+\d.e]/gi, ",": /[^-+\d,e]/gi };

/** So many digits make a whole number that a double holds exactly, as it does these powers of ten. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, k) => Number(`1e${k}`));
const [ZERO, MINUS] = ["0", "-"].map((character) => character.charCodeAt(0));

/**
 * The value of a cell such as -12.5, with few digits and nothing else, or NaN for any other. One division of two exact
 * numbers rounds once, and so gives the double that `Number` does.
 */
export function readShortDecimal(cell: string, mark: DecimalMark): number {
  if (cell.length > EXACT_DIGITS + 2) return NaN;
  const first = cell.charCodeAt(0) === MINUS ? 1 : 0;
  let whole = 0;
  let markAt = -1;
  for (let at = first; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) whole = 10 * whole + (code - ZERO);
    else if (code === mark.charCodeAt(0) && markAt < 0) markAt = at;
    else return NaN;
  }
  const digits = cell.length - first - (markAt < 0 ? 0 : 1);
  if (digits < 1 || digits > EXACT_DIGITS) return NaN;
  const size = markAt < 0 ? whole : whole / POWERS_OF_TEN[cell.length - 1 - markAt];
  return first ? -size : size;
}

/** The value of a trimmed cell under one decimal mark, or NaN. `inf` and `infinity` are read, with either sign. */
export function readNumeral(cell: string, mark: DecimalMark): number {
  if (cell.length > LONGEST_NUMERAL) return NaN;
  const short = readShortDecimal(cell, mark);
  if (!Number.isNaN(short)) return short;
  if (PLAIN[mark].test(cell)) return Number(mark === "." ? cell : cell.replace(",", "."));
  const text = cell.replace(/^[\u2212\u2013]/, "-");
  if (NUMERALS[mark].test(text)) return Number(text.replace(GROUP_MARKS[mark], "").replace(",", "."));
  if (/^[-+]?(inf|infinity|\u221E)$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return NaN;
}

export const reads = (cell: string, mark: DecimalMark): boolean => !Number.isNaN(readNumeral(cell, mark));
export const isNumeral = (cell: string): boolean =>
  (cell.length <= LONGEST_NUMERAL && PLAIN_BY_EITHER.test(cell)) || reads(cell, ".") || reads(cell, ",");
export const isNoBound = (cell: string): boolean => /^(null|none)$/i.test(cell);

export interface Witness {
  readonly cell: string;
  readonly line: number;
}
