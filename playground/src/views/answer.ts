// The answer by name.
import type { Result } from "varineq";
import { byId, type Child, html, table } from "../dom.js";
import { formatCount, formatNumber, noiseOf } from "../numbers.js";
import type { AnswerTable } from "../shared.js";
import type { Outline, Trace } from "../worker/messages.js";
import { takeGrids } from "./grids.js";
import { inPageWords } from "./settings.js";

/** Of each vector. A table of a million rows would freeze the page. */
const MAX_ROWS = 200;

type Row = AnswerTable["rows"][number];

/** Noise is shown as 0, and its own value when the pointer rests on it. */
function cellOf(entry: Row[number] | undefined, noise: number): Child {
  if (typeof entry !== "number") return entry ?? "";
  if (entry === 0 || !(Math.abs(entry) <= noise)) return formatNumber(entry);
  return html("span", { title: `${formatNumber(entry)}, which this solve cannot tell from 0` }, "0");
}

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
const cellsOf = (row: Row, headings: string[], noise: number): Child[] => headings.map((_, j) => cellOf(row[j], noise));

/** Each row ends in a bar for its value. */
function tableWithBars({ headings, rows }: AnswerTable, noise: number): HTMLTableElement {
  const sizeOf = ([, value]: Row): number => (Number.isFinite(value) ? Math.abs(value as number) : 0);
  const largest = Math.max(...rows.map(sizeOf));
  function barOf(row: Row): Child {
    const share = sizeOf(row) > noise ? (100 * sizeOf(row)) / largest : 0;
    return row.length > 1 ? html("span", { class: "share", style: `--share: ${share}%` }) : "";
  }
  const made = table(
    [...headings.map(capitalised), "Size"],
    rows.map((row) => [...cellsOf(row, headings, noise), barOf(row)]),
  );
  made.classList.add("bars");
  return made;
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

function plainTable({ headings, rows }: AnswerTable, noise: number): HTMLTableElement {
  return table(
    headings.map(capitalised),
    rows.map((row) => cellsOf(row, headings, noise)),
  );
}

/** The variables, and beside them the other tables. The `where` entries come last, since they may be many. */
function layOut([variables, ...others]: AnswerTable[], withheld: string[], noise: number): Child[] {
  function drawn(whole: AnswerTable, list: typeof plainTable): Child[] {
    const { grids, rest } = takeGrids(whole, (cell) => cellOf(cell, noise));
    return rest.rows.length > 0 ? [...grids, list(rest, noise)] : grids;
  }
  const isWhere = ({ headings }: AnswerTable): number => Number(headings[0] === "where");
  const beside = others.sort((a, b) => isWhere(a) - isWhere(b)).flatMap((whole) => drawn(whole, plainTable));
  if (withheld.length > 0) beside.push(html("p", { class: "note" }, `Too large to list: ${withheld.join(", ")}.`));
  const parts = [drawn(variables, tableWithBars), beside].filter((part) => part.length > 0);
  return parts.map((part) => html("div", { class: "table" }, ...part));
}

function showStatus(status: string, ...message: Child[]): void {
  byId("status").textContent = status;
  byId("status").dataset.status = status;
  byId("message").replaceChildren(...message);
}

/** Leaves the numbers, which are those of an earlier text or earlier settings. */
export function showOutOfDate(reason: string): void {
  showStatus(byId("answer").hasChildNodes() ? "out of date" : "", reason);
}

/** Shows the first run that solved the problem, or else the first that ended. `absence` says why there may be none. */
export function showAnswer(outline: Outline, runs: Trace[], tolerance: number, absence: string): void {
  const run = runs.find(({ result }) => result?.status === "solved") ?? runs.find(({ result }) => result);
  if (!run?.result) {
    showStatus("", absence);
    byId("answer").replaceChildren();
    return;
  }
  const { status, message, objective, x, residual, stage } = run.result;
  // The best point of an unsolved problem is shown as it is.
  const noise = status === "solved" ? noiseOf(x, residual, tolerance) : 0;
  const reached = objective === undefined ? [] : [" The objective is ", cellOf(objective, noise), "."];
  const source = stage === run.method ? stage : `${run.method}, at the stage \u201C${stage}\u201D`;
  showStatus(status, `${inPageWords(message)} The method was ${source}.`, ...reached);
  byId("answer").replaceChildren(
    ...layOut(run.tables ?? problemTables(run.result, outline), run.withheld ?? [], noise),
  );
}
