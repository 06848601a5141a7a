// What a cell that is no numeral may be: a label, or a value that is missing or dressed up.
import { isNoBound, isNumeral } from "./numerals.js";

/** What programs write for a value that they could not compute or that is no number. */
const NOT_A_NUMBER = /^(nan|n\/?a|true|false|#[A-Z/0]+[!?]?)$/i;
/** What people, other programs and spreadsheets in other languages write for one. */
const MISSING =
  /^([-+]?nan|n\.a\.?|n\/?d|<na>|nil|tb[acd]|missing|unknown|pending|error|err:\d+|#[\p{Lu}\p{P}0]+|[-\u2010-\u2015.?#]+)$/iu;
/** Signs of currency, of percent and of accounting. */
const DRESSING = /[\p{Sc}%\u2030()<>~*\s]|\b(USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD)\b|\b[A-Z]{1,2}\$/gu;

export const isYear = (cell: string): boolean => /^(19|20)\d\d$/.test(cell);

/** Words, and not a missing value, a spreadsheet's error or a mistyped number. */
export function isLabel(cell: string): boolean {
  return /^\p{L}|\p{L}{3}/u.test(cell) && !isNumeral(cell) && !isNoBound(cell) && !NOT_A_NUMBER.test(cell);
}

export const isMissing = (cell: string): boolean => NOT_A_NUMBER.test(cell) || MISSING.test(cell);

/** A number and a word, as in 12 tons. "2024 prices" is none. */
export function isMeasure(cell: string): boolean {
  const [, amount] = /^(\S+) [\p{L}/]+$/u.exec(cell) ?? [];
  return amount !== undefined && isNumeral(amount) && !isYear(amount);
}

/** A number, bare or as in 5%, $1,200, (3.5) or 12 tons. */
export function isQuantity(cell: string): boolean {
  return isNumeral(cell) || isNoBound(cell) || isNumeral(cell.replace(DRESSING, "")) || isMeasure(cell);
}

/** Whether a cell stands where a number was meant to, and so must never be passed over. */
export const standsForNumber = (cell: string): boolean => isQuantity(cell) || isMissing(cell);
