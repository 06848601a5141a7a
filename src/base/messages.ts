// The wording of a refusal: the path, what was found, and what was expected.
import { ProblemError } from "./error.js";
import { nearestName } from "./nearest.js";

const LONGEST_QUOTE = 40;
const LONGEST_LIST = 12;

/** "1 row", "2 rows". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** In quotes, and cut short if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** A short account of any value, however large. */
export function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (typeof value === "string") return quoted(value);
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `the bigint ${value}`;
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return value.length ? `an array of ${counted(value.length, "item")}` : "an empty array";
  if (Object.hasOwn(value, "file")) return "a link to a file (the varineq command alone follows links)";
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  return kind === "Object" ? "an object" : `an object of class ${kind}`;
}

export function unexpected(path: string, found: unknown, expected: string): ProblemError {
  return new ProblemError(path, `found ${describe(found)}, expected ${expected}`);
}

/** With commas, and cut short if there are many. */
export function listed(names: readonly string[]): string {
  return names.slice(0, LONGEST_LIST).join(", ") + (names.length > LONGEST_LIST ? ", …" : "");
}

/** What to write instead of `name`: the known names, and the nearest of them. */
export function choices(name: unknown, known: readonly string[]): string {
  const nearest = typeof name === "string" ? nearestName(name, known) : undefined;
  return `${known.length > 1 ? "one of " : ""}${listed(known)}${nearest ? `. Did you mean "${nearest}"?` : ""}`;
}

/** The path of a field. The problem itself has the empty path. */
export function fieldPath(path: string, field: string): string {
  return path ? `${path}.${field}` : field;
}
