// The answer by name.
import type { Result } from "varineq";
import { byId, type Child, html, table } from "../dom.js";
import { formatCount, formatNumber } from "../numbers.js";
import type { AnswerTable } from "../shared.js";
import type { Outline, Run } from "../worker/messages.js";

/** Of each vector. A table of a million rows would freeze the page. */
const MAX_ROWS = 200;

type Row = AnswerTable["rows"][number];

/** Each row ends in a bar for its value. */
function tableWithBars({ headings, rows }: AnswerTable): HTMLTableElement {
  const sizeOf = ([, value]: Row): number => (Number.isFinite(value) ? Math.abs(value as number) : 0);
  const largest = Math.max(...rows.map(sizeOf));
  const cellsOf = (row: Row): Child[] => {
    const share = largest > 1e-6 ? (100 * sizeOf(row)) / largest : 0;
    return [
      ...textsOf(row, headings.length),
      row.length > 1 ? html("span", { class: "share", style: `--share: ${share}%` }) : "",
    ];
  };
  const made = table([...headings.map(capitalised), "Size"], rows.map(cellsOf));
  made.classList.add("bars");
  return made;
}

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

function textsOf(row: Row, width: number): string[] {
  return Array.from({ length: width }, (_, j) => (typeof row[j] === "number" ? formatNumber(row[j]) : (row[j] ?? "")));
}

function problemTables({ x, value, selection, multipliers, certificate }: Result, { names }: Outline): AnswerTable[] {
  const rows: Row[] = names.map((name, i) => [name, x[i], value[i]]);
  if (x.length > names.length) rows.push([`… and ${formatCount(x.length - names.length)} more`]);
  const others = Object.entries({
    "selection t": selection,
    "multiplier y": multipliers,
    "certificate ": certificate,
  }).flatMap(([name, vector]) =>
    Array.from(vector?.subarray(0, MAX_ROWS) ?? [], (entry, i) => [`${name}${i + 1}`, entry]),
  );
  return [
    { headings: ["variable", "value", "F(x)"], rows },
    ...(others.length > 0 ? [{ headings: ["also", "value"], rows: others }] : []),
  ];
}

/** The variables, and beside them the other tables. */
function layOut(tables: AnswerTable[]): Child[] {
  const [variables, ...others] = tables;
  const plain = others.map(({ headings, rows }) =>
    table(
      headings.map(capitalised),
      rows.map((row) => textsOf(row, headings.length)),
    ),
  );
  const parts = [[tableWithBars(variables)], plain].filter((part) => part.length > 0);
  return parts.map((part) => html("div", { class: "table" }, ...part));
}

function show(status: string, message: string, ...content: Child[]): void {
  byId("status").textContent = status;
  byId("status").dataset.status = status;
  byId("message").textContent = message;
  byId("answer").replaceChildren(...content);
}

/** Shows the first run that solved the problem, or else the first that ended. `absence` says why there may be none. */
export function showAnswer(outline: Outline, runs: Run[], absence: string): void {
  const run = runs.find(({ result }) => result?.status === "solved") ?? runs.find(({ result }) => result);
  if (!run?.result) {
    show("", absence);
    return;
  }
  const tables = run.tables ?? problemTables(run.result, outline);
  const { status, message, objective } = run.result;
  const reached = objective === undefined ? "" : ` The objective is ${formatNumber(objective)}.`;
  show(status, `${message} The method was ${run.method}.${reached}`, ...layOut(tables));
}
