// The example files, bundled as text.
import { stringifyProblem } from "varineq/formats";
import { followLinks } from "./shared.js";

export const FIRST_EXAMPLE = "example-4.1";
const EDITOR_COLUMNS = 44;

const FILES = new Map<string, string>(
  Object.entries(
    import.meta.glob<string>("../../examples/*.{json,mtx,csv}", {
      query: "?raw",
      import: "default",
      eager: true,
    }),
  ).map(([path, text]) => [path.slice(path.lastIndexOf("/") + 1), text]),
);

export const EXAMPLE_NAMES: string[] = [...FILES.keys()]
  .filter((file) => file.endsWith(".json"))
  .map((file) => file.slice(0, -".json".length))
  .sort((a, b) => Number(b === FIRST_EXAMPLE) - Number(a === FIRST_EXAMPLE) || a.localeCompare(b));

/** The files are laid out for a wide window. Here a part is opened up unless it fits the editor's column. */
function layOut(value: unknown, indent: string, key = ""): string {
  if (typeof value !== "object" || value === null) return indent + key + JSON.stringify(value);
  const isList = Array.isArray(value);
  const items = Object.entries(value).map(([name, item]) => layOut(item, `${indent}  `, isList ? "" : `"${name}": `));
  const joined = items.map((item) => item.trim()).join(", ");
  const line = indent + key + (isList ? `[${joined}]` : `{ ${joined} }`);
  if (line.length <= EDITOR_COLUMNS || (isList && typeof value[0] === "number")) return line;
  return `${indent}${key}${isList ? "[" : "{"}\n${items.join(",\n")}\n${indent}${isList ? "]" : "}"}`;
}

export function exampleText(name: string): string {
  // The schema's path means nothing outside the checkout.
  const problem = { ...JSON.parse(FILES.get(`${name}.json`) ?? ""), $schema: undefined };
  // A visitor's text can link no file, so an example's numbers are written in place.
  followLinks(problem, (link) => link.read(FILES.get(link.file) ?? "").value);
  return layOut(JSON.parse(stringifyProblem(problem)), "");
}
