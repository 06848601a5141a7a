// The ten lines of text that open a .nl file of either form: what the file holds, and how the rest is spelled.

import { MAX_VARIABLES } from "../base/limits.js";
import { counted, quoted } from "../base/messages.js";
import { decodeText } from "../formats/decode.js";
import { lineError } from "../formats/text.js";
import { BinaryScanner, type Scanner, TextScanner } from "./scanner.js";

/** The modelling system's own settings, which the .sol file must hand back. */
export interface Handshake {
  readonly options: readonly number[];
  /** AMPL's tolerance on the bounds that its presolve has found. It is there when the second option is 3. */
  readonly boundTolerance?: number;
}

export interface Header {
  readonly handshake: Handshake;
  readonly variables: number;
  readonly rows: number;
  readonly objectives: number;
  readonly rowEntries: number;
  readonly objectiveEntries: number;
  readonly definedVariables: number;
}

const MOST_OPTIONS = 9;
/** The header's code for doubles whose high byte comes first. */
const BIG_ENDIAN = 2;

const total = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count, 0);

function readHandshake(text: TextScanner): Handshake {
  const count = text.hasToken() ? text.integer("a count of options") : 0;
  if (count < 0 || count > MOST_OPTIONS) throw text.fault(`found ${count} options, expected 0 to ${MOST_OPTIONS}`);
  const options = Array.from({ length: count }, () => (text.hasToken() ? text.integer("an option") : 0));
  const boundTolerance = options[1] !== 3 ? undefined : text.hasToken() ? text.real("a tolerance") : 0;
  text.endLine();
  return { options, boundTolerance };
}

/** The counts on one line. Older writers leave out the last ones, which are then 0. */
function readCounts(text: TextScanner, fewest: number, most: number): number[] {
  const counts = Array.from({ length: most }, (_, i) => {
    const count = i < fewest || text.hasToken() ? text.integer("a count of the header") : 0;
    if (count < 0) throw text.fault(`found ${count}, expected a count of the header`);
    return count;
  });
  text.endLine();
  return counts;
}

function refuseAny(line: number, count: number, noun: string, remedy: string): void {
  if (count > 0) throw lineError(line, `found ${counted(count, noun)}, expected none: ${remedy}`);
}

/** Everything takes a byte at least, so a false count is caught before memory is reserved for it. */
function checkPromise(line: number, count: number, noun: string, bytes: number): void {
  if (count <= bytes) return;
  const detail = `the header promises ${counted(count, noun)}, but the file ends ${counted(bytes, "byte")} after it`;
  throw lineError(line, detail);
}

/** An editor or a shell may have saved a text file again, with a byte order mark or as UTF-16. */
function withoutEncoding(bytes: Uint8Array): Uint8Array {
  const isPlain = bytes[0] > 0 && bytes[0] < 0x80 && bytes[1] >= 0x09 && bytes[0] !== 0x1f;
  return isPlain ? bytes : new TextEncoder().encode(decodeText(bytes));
}

/** The header, and a scanner that stands at the first segment. */
export function readHeader(contents: Uint8Array): { header: Header; scanner: Scanner } {
  const bytes = withoutEncoding(contents);
  const text = new TextScanner(bytes);
  const expected = 'a .nl file, which starts with "g" for text or "b" for binary';
  const form = text.letter(expected).toLowerCase();
  if (!"gbz".includes(form)) throw text.fault(`found ${quoted(form)}, expected ${expected}`);
  const handshake = readHandshake(text);
  const [variables, rows, objectives, , , logicalRows] = readCounts(text, 3, 6);
  // Lines 3 to 5 count what is nonlinear or complementary, which the segments show again.
  for (let line = 3; line <= 5; line++) readCounts(text, 2, 2);
  const [, functions, arithmetic] = readCounts(text, 2, 3);
  const integers = total(readCounts(text, 2, 5));
  const [rowEntries, objectiveEntries] = readCounts(text, 2, 2);
  readCounts(text, 2, 2);
  const definedVariables = total(readCounts(text, 5, 5));

  const { remaining } = text;
  checkPromise(2, variables, "variable", remaining);
  checkPromise(2, rows, "constraint", remaining);
  checkPromise(2, objectives, "objective", remaining);
  checkPromise(8, rowEntries + objectiveEntries, "coefficient", remaining);
  checkPromise(10, definedVariables, "defined variable", remaining);
  if (variables === 0 || Math.max(variables, rows, objectives, definedVariables) > MAX_VARIABLES) {
    const found = `${counted(variables, "variable")} and ${counted(rows, "constraint")}`;
    throw lineError(2, `found ${found}, expected at least one variable, and at most ${MAX_VARIABLES} of anything`);
  }
  refuseAny(2, logicalRows, "logical constraint", "write each as an algebraic constraint or a complementarity");
  refuseAny(6, functions, "imported function", "write each out in the model, with the built-in functions");
  refuseAny(7, integers, "integer or binary variable", "varineq solves for continuous variables only");
  if (form !== "g" && arithmetic > BIG_ENDIAN) {
    throw lineError(6, `found numbers of kind ${arithmetic}, expected IEEE doubles: write the file as text`);
  }

  return {
    header: { handshake, variables, rows, objectives, rowEntries, objectiveEntries, definedVariables },
    scanner:
      form === "g" ? text : new BinaryScanner(bytes, bytes.length - remaining, arithmetic !== BIG_ENDIAN, form === "z"),
  };
}
