// Writes a .sol file. It is always text, which every reader takes, whatever the form of the .nl file.
import type { Handshake } from "./header.js";

export interface Solution {
  readonly message: string;
  /** AMPL's `solve_result_num`. */
  readonly code: number;
  /** The objective that was used, from 0. */
  readonly objectiveIndex: number;
  readonly duals: Float64Array;
  readonly x: Float64Array;
  /** By name, a number for each variable. */
  readonly suffixes: Readonly<Record<string, Float64Array>>;
}

/** The readers of Pyomo and JuMP need the options, and JuMP's at least three. These are what both write. */
const USUAL_OPTIONS: readonly number[] = [1, 1, 0];
/** The kind of a suffix that has real numbers for variables. */
const REALS_OF_VARIABLES = 4;

/** The shortest text that reads back as the same number. Not every reader takes a word for what is not finite. */
const numeral = (value: number): string => String(Number.isFinite(value) ? value : 0);

/** The zeros are written too, since Pyomo has no value for an entry that is left out. */
function formatSuffix([name, values]: [string, Float64Array]): string {
  const entries = Array.from(values, (value, column) => `${column} ${numeral(value)}\n`).join("");
  // The name's length counts its line break. The last two sizes are of a table of words for the values.
  return `suffix ${REALS_OF_VARIABLES} ${values.length} ${name.length + 1} 0 0\n${name}\n${entries}`;
}

export function formatSol(
  { options: given, boundTolerance }: Handshake,
  { message, code, objectiveIndex, duals, x, suffixes }: Solution,
): string {
  const options = given.length > 0 ? given : USUAL_OPTIONS;
  const tolerance = boundTolerance === undefined ? [] : [boundTolerance];
  // The tolerance counts as two options, but follows the sizes.
  const counts = [options.length + 2 * tolerance.length, ...options, duals.length, duals.length, x.length, x.length];
  const numbers = [...counts, ...tolerance, ...duals, ...x].map(numeral);
  const ending = `objno ${objectiveIndex} ${code}\n${Object.entries(suffixes).map(formatSuffix).join("")}`;
  // An empty line ends the message.
  return `${message.replace(/\s*\n\s*/g, "\n")}\n\nOptions\n${numbers.join("\n")}\n${ending}`;
}
