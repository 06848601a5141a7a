// Which character parts the cells of a table.

export type Delimiter = "," | ";" | "\t" | "|" | " ";

/** The comma comes last, since it may be a decimal mark beside any of the others. */
export const DELIMITERS = ["\t", ";", "|", ","] as const;

/** The characters at a file's start that `detectDelimiter` looks at. */
const SAMPLE_LENGTH = 2 ** 16;

/** The delimiter that a first line such as `sep=;` declares, as Excel reads it. */
export function declaredDelimiter(text: string): Delimiter | undefined {
  return /^"?sep=([,;\t|])"?[,;\t| ]*(\r|\n|$)/i.exec(text.slice(0, 200))?.[1] as Delimiter | undefined;
}

/**
 * The declared delimiter; else the first found in half of the lines that hold a digit, outside quotes; else a space if
 * spaces part numbers. A table of one column gives the comma.
 */
export function detectDelimiter(text: string): Delimiter {
  const declared = declaredDelimiter(text);
  if (declared) return declared;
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
