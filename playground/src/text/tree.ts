// A problem as data, each part with its place in the text.

export interface Span {
  start: number;
  end: number;
}

export interface Part extends Span {
  value: unknown;
  /** Of an object by name, and of an array by index. */
  parts?: Map<string | number, Part>;
  /** Where a field's name is written. */
  key?: Span;
}

export type Path = (string | number)[];

export function partAt(root: Part | undefined, path: Path): Part | undefined {
  return path.reduce((part, step) => part?.parts?.get(step), root);
}

export function describePlace(text: string, offset: number): string {
  const lines = text.slice(0, offset).split("\n");
  return `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

/** The text in quotes, the word or the one character that begins at `start`. */
export function wordAt(text: string, start: number): Span {
  const word = /^("[^"\n]*"|'[^'\n]*'|[\p{L}\p{N}_.]+)/u.exec(text.slice(start, start + 80));
  return { start, end: start + (word?.[0].length ?? 1) };
}
