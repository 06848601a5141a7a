// The manual's table of every method on the paper's Example 4.1. `npm run docs:table` writes it into docs/methods.md.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseProblem } from "../src/formats/index.js";
import { solve } from "../src/index.js";
import { METHODS } from "../src/problem/options.js";

export const PAGE: URL = new URL("../docs/methods.md", import.meta.url);
const EXAMPLE: URL = new URL("../examples/example-4.1.json", import.meta.url);
const OPENING = "<!-- example-table -->";
const CLOSING = "<!-- /example-table -->";
const TOLERANCES: readonly number[] = [1e-3, 1e-5, 1e-7];

function exampleTable(): string {
  const problem = parseProblem(readFileSync(EXAMPLE, "utf8"));
  const header = [
    "method",
    ...TOLERANCES.flatMap((tolerance) => [`iterations to ${tolerance.toExponential()}`, "evaluations"]),
  ];
  const rows = METHODS.map((method) => [
    `\`${method}\``,
    ...TOLERANCES.flatMap((tolerance) => {
      const { status, iterations, evaluations } = solve(problem, { method, tolerance });
      return [iterations, evaluations].map((count) => (status === "solved" ? count.toLocaleString("en-US") : "–"));
    }),
  ]);
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** The page's text, with a fresh table between its markers. */
export function withCurrentTable(page: string): string {
  const [start, end] = [page.indexOf(OPENING), page.indexOf(CLOSING)];
  if (start < 0 || end < start) throw new Error(`docs/methods.md needs a line ${OPENING}, then a line ${CLOSING}.`);
  return `${page.slice(0, start)}${OPENING}\n\n${exampleTable()}\n\n${page.slice(end)}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(PAGE, withCurrentTable(readFileSync(PAGE, "utf8")));
