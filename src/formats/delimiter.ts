// Which character parts the cells of a table.
import { isSameName } from "./table/labels.js";

export type Delimiter = "," | ";" | "\t" | "|" | " ";

/** The comma comes last, since it may be a decimal mark beside any of the others. */
export const DELIMITERS = ["\t", ";", "|", ","] as const;

/** The characters at a file's start that `detectDelimiter` looks at. */
const SAMPLE_LENGTH = 2 ** 16;

/** The delimiter that a first line such as `sep=;` declares, as Excel reads it. */
export function declaredDelimiter(text: string): Delimiter | undefined {
  return /^"?sep=([,;\t|])"?[,;\t| ]*(\r|\n|$)/i.exec(text.slice(0, 200))?.[1] as Delimiter | undefined;
}

/** A table of words may have no digit to go by. */
function delimiterBeside(text: string, heading: string): Delimiter | undefined {
  const lines = text
    .slice(0, SAMPLE_LENGTH)
    .replaceAll('"', "")
    .split(/[\r\n]+/);
  const parts = (line: string, delimiter: Delimiter): boolean =>
    line.includes(delimiter) && line.split(delimiter).some((cell) => isSameName(cell, heading));
  return DELIMITERS.find((delimiter) => lines.some((line) => parts(line, delimiter)));
}

/**
 * The declared delimiter; else one beside a known heading; else the first found in half of the lines that hold a digit,
 * outside quotes; else a space if spaces part numbers. A table of one column gives the comma.
 */
export function detectDelimiter(text: string, heading?: string): Delimiter {
  const known = declaredDelimiter(text) ?? (heading && delimiterBeside(text, heading));
  if (known) return known;
  const lines = text
    .slice(0, SAMPLE_LENGTH)
    .replace(/"[^"]*"/g, (quoted) => (/\d/.test(quoted) ? "0" : ""))
    .split(/[\r\n]+/)
    .filter((line) => /\d/.test(line) && !line.startsWith("# "));
  const isCommon = (holds: (line: string) => boolean) =>
    lines.length > 0 && 2 * lines.filter(holds).length >= lines.length;
  const found = DELIMITERS.find((delimiter) => isCommon((line) => line.includes(delimiter)));
  return found ?? (isCommon((line) => /[\d.] +[-+.]?\d/.test(line)) ? " " : ",");
}
