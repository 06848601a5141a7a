// A problem that may link files, as a text for the editor.
import type { Model } from "varineq";
import { stringifyProblem } from "varineq/formats";
import { followLinks } from "../shared.js";

const EDITOR_COLUMNS = 44;

/** A list of numbers or of labels runs on, but a formula gets a line of its own. */
const isLabel = (item: unknown): boolean => typeof item === "string" && /^[\w -]{1,16}$/.test(item);

/** Files are laid out for a wide window. Here a part is opened up unless it fits the editor's column. */
function layOut(value: unknown, indent: string, key = ""): string {
  if (typeof value !== "object" || value === null) return indent + key + JSON.stringify(value);
  const isList = Array.isArray(value);
  const items = Object.entries(value).map(([name, item]) => layOut(item, `${indent}  `, isList ? "" : `"${name}": `));
  const joined = items.map((item) => item.trim()).join(", ");
  const line = indent + key + (isList ? `[${joined}]` : `{ ${joined} }`);
  if (line.length <= EDITOR_COLUMNS || (isList && (typeof value[0] === "number" || value.every(isLabel)))) return line;
  return `${indent}${key}${isList ? "[" : "{"}\n${items.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

/** The page's text can link no file, so the numbers are written in place. `contentsOf` gives a linked file's text. */
export function selfContained(data: object, contentsOf: (file: string) => string): string {
  // The schema's path means nothing outside its folder.
  const problem = { ...data, $schema: undefined };
  followLinks(problem, (link) => link.read(contentsOf(link.file)).value);
  return layOut(JSON.parse(stringifyProblem(problem as Model)), "");
}
