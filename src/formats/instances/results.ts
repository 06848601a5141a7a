// The results of a batch as CSV.
import type { CheckedProblem } from "../../problem/checked.js";
import type { BatchResult } from "../../problem/result.js";

/** The characters gathered for one write: few calls against the memory of a long string. */
const PIECE_LENGTH = 2 ** 16;

/** Some spreadsheets skip leading blanks, and some take the full-width signs too. */
const FORMULA_START = /^([\t\r]|\s*[-=+@＝＋－＠])/;
const PLAIN_NUMBER = /^[-+](\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** A user's text as a cell that stays text. Semicolons and tabs are quoted too, as a spreadsheet may split at them. */
export function textCell(text: string): string {
  const guarded = FORMULA_START.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** The shortest digits that read back as the same double. NaN is an empty cell. */
export function numberCell(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  // The same digits as `String` gives, but V8 caches those strings, which carries them into its old generation.
  if (Number.isFinite(value)) return JSON.stringify(value);
  return Number.isNaN(value) ? "" : `${value}`;
}

export function resultHeader({ variables, set }: CheckedProblem, hasIds: boolean): string {
  const names = variables?.map(textCell) ?? Array.from({ length: set.dimension }, (_, i) => `x${i + 1}`);
  return `${hasIds ? "id," : ""}status,residual,iterations,${names.join(",")}\n`;
}

/** The rows of `result`, in pieces of whole lines. */
export function* resultRows(result: BatchResult, ids?: readonly string[]): Generator<string> {
  const { count, status, residual, iterations, x } = result;
  const size = x.length / count;
  let text = "";
  for (let row = 0; row < count; row++) {
    if (ids) text += `${textCell(ids[row])},`;
    text += `${status[row]},${numberCell(residual[row])},${iterations[row]}`;
    for (let i = row * size; i < (row + 1) * size; i++) text += `,${numberCell(x[i])}`;
    text += "\n";
    if (text.length < PIECE_LENGTH && row + 1 < count) continue;
    yield text;
    text = "";
  }
}
