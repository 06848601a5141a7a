// The example files, bundled as text.
import { selfContained } from "./text/layout.js";

export const FIRST_EXAMPLE = "example-4.1";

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

export function exampleText(name: string): string {
  return selfContained(JSON.parse(FILES.get(`${name}.json`) ?? ""), (file) => FILES.get(file) ?? "");
}
