// The example files, bundled as text.
import { parseMatrixMarket, stringifyProblem } from "varineq/formats";

export const FIRST_EXAMPLE = "example-4.1";
const EDITOR_COLUMNS = 48;

const FILES = new Map<string, string>(
  Object.entries(
    import.meta.glob<string>("../../examples/*.{json,mtx,csv}", {
      query: "?raw",
      import: "default",
      eager: true,
    }),
  ).map(([path, text]) => [path.slice(path.lastIndexOf("/") + 1), text]),
);

/** The examples' tables are one column under a heading. */
const parseColumn = (text: string): number[] => text.trim().split("\n").slice(1).map(Number);

/** Only the command follows { "file": … }, so the page writes those numbers in place. */
function followLink(_key: string, value: { file?: string } | null): unknown {
  if (!value?.file) return value;
  const text = FILES.get(value.file) ?? "";
  return value.file.endsWith(".mtx") ? parseMatrixMarket(text) : parseColumn(text);
}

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
  const problem = { ...JSON.parse(FILES.get(`${name}.json`) ?? "", followLink), $schema: undefined };
  return layOut(JSON.parse(stringifyProblem(problem)), "");
}
