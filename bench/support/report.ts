// Markdown for the manual.

export type Row = readonly (string | number)[];

export function heading(title: string): void {
  console.log(`\n## ${title}`);
}

export function paragraph(...sentences: string[]): void {
  console.log(`\n${sentences.join("\n")}`);
}

export function table(header: Row, rows: readonly Row[]): void {
  const line = (cells: Row): string =>
    `| ${cells.map((cell) => (typeof cell === "number" ? whole(cell) : cell)).join(" | ")} |`;
  console.log(`\n${[header, header.map(() => "---"), ...rows].map(line).join("\n")}`);
}

export function whole(value: number): string {
  return Math.round(value).toLocaleString("en-US");
}

/** Three significant digits: a timing has no more. */
export function figure(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function duration(milliseconds: number): string {
  if (milliseconds < 1e-3) return `${figure(milliseconds * 1e6)} ns`;
  if (milliseconds < 1) return `${figure(milliseconds * 1e3)} µs`;
  return milliseconds < 1e3 ? `${figure(milliseconds)} ms` : `${figure(milliseconds / 1e3)} s`;
}

export const times = (ratio: number): string => `${figure(ratio)}×`;
export const percent = (share: number): string => `${figure(100 * share)}%`;
export const megabytes = (bytes: number): string => `${whole(bytes / 1e6)} MB`;

/** The headings of the cells that `atLeast` and `atMost` return. */
export const TARGET_HEADER: Row = ["target", "met"];

const verdict = (isMet: boolean): string => (isMet ? "yes" : "**no**");

/** The measured value, its target if it has one, and whether that is met. */
export function atLeast(value: number, target: number | undefined, format = times): Row {
  return target === undefined
    ? [format(value), "", ""]
    : [format(value), `≥ ${format(target)}`, verdict(value >= target)];
}

export function atMost(value: number, target: number, format = times): Row {
  return [format(value), `≤ ${format(target)}`, verdict(value <= target)];
}
