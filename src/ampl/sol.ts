// Writes a .sol file. It is always text, which every reader takes, whatever the form of the .nl file.
import type { Handshake } from "./header.js";

export interface Solution {
  readonly message: string;
  /** AMPL's `solve_result_num`. */
  readonly code: number;
  readonly duals: Float64Array;
  readonly x: Float64Array;
}

/** The readers of Pyomo and JuMP need the options, and JuMP's at least three. These are what both write. */
const USUAL_OPTIONS: readonly number[] = [1, 1, 0];

/** The shortest text that reads back as the same number. Not every reader takes a word for what is not finite. */
const numeral = (value: number): string => String(Number.isFinite(value) ? value : 0);

export function formatSol(
  { options: given, boundTolerance }: Handshake,
  { message, code, duals, x }: Solution,
): string {
  const options = given.length > 0 ? given : USUAL_OPTIONS;
  const tolerance = boundTolerance === undefined ? [] : [boundTolerance];
  // The tolerance counts as two options, but follows the sizes.
  const counts = [options.length + 2 * tolerance.length, ...options, duals.length, duals.length, x.length, x.length];
  const numbers = [...counts, ...tolerance, ...duals, ...x].map(numeral);
  // An empty line ends the message.
  return `${message.replace(/\s*\n\s*/g, "\n")}\n\nOptions\n${numbers.join("\n")}\nobjno 0 ${code}\n`;
}
