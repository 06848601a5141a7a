// The readable report of one solve.

import { listed } from "../base/messages.js";
import { type DifferentiatedArray, derivativeTable } from "../formats/answer/derivatives.js";
import type { ReadableAnswer } from "../formats/answer/readable.js";
import { type AnswerTable, MOST_ROWS } from "../formats/answer/tables.js";
import { derivativeColumnsOf } from "../formats/derivative-paths.js";
import { openProblem } from "../formats/opened.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import { withFlagNames } from "./flags.js";
import { formatMilliseconds, formatNumber, formatResidual, formatTable, printable } from "./layout.js";
import type { ProblemFile } from "./problem-file.js";

/** A table with a row for each entry, of those vectors that the result has. */
export function vectorTable(
  title: string,
  nameOf: (i: number) => string,
  vectors: Record<string, Float64Array | undefined>,
): string[] {
  const columns = Object.entries(vectors).flatMap(([heading, values]) => (values ? [{ heading, values }] : []));
  if (columns.length === 0) return [];
  const count = columns[0].values.length;
  const rows = Array.from({ length: Math.min(count, MOST_ROWS) }, (_, i) => [
    nameOf(i),
    ...columns.map(({ values }) => formatNumber(values[i])),
  ]);
  const table = formatTable([[title, ...columns.map(({ heading }) => heading)], ...rows], 1);
  return [count > MOST_ROWS ? `${table}\n… and ${count - MOST_ROWS} more; --json gives them all` : table];
}

/** The table that opens a report, and the solver's message. */
export function summaryOf(
  result: Pick<
    Result,
    "status" | "message" | "stage" | "residual" | "iterations" | "evaluations" | "isDifferentiable"
  > & {
    objective?: number;
  },
  { method, backend }: CheckedOptions,
  milliseconds: number,
): string[] {
  const summary = [
    ["status", result.status],
    ...(result.objective === undefined ? [] : [["objective", formatNumber(result.objective)]]),
    ["method", `${method}, on ${backend}`],
    ...(method === "auto" ? [["stage", result.stage]] : []),
    ["residual", formatResidual(result.residual)],
    ["iterations", String(result.iterations)],
    ["evaluations", String(result.evaluations)],
    ...(result.isDifferentiable === undefined ? [] : [["differentiable", result.isDifferentiable ? "yes" : "no"]]),
    ["time", formatMilliseconds(milliseconds)],
  ];
  return [formatTable(summary, 2), printable(withFlagNames(result.message))];
}

/** The problem's name, and what was read from the files that it links. */
export function prefaceOf({ problem, readings }: ProblemFile): string[] {
  return [printable(problem.name ?? ""), readings.map(printable).join("\n")].filter(Boolean);
}

function formatAnswerTable({ headings, rows }: AnswerTable): string {
  const cells = rows
    .filter((row) => row.length > 1)
    .map((row) => row.map((cell) => (typeof cell === "number" ? formatNumber(cell) : cell)));
  const [header, ...lines] = formatTable([headings, ...cells], 1).split("\n");
  return [
    header,
    ...rows.map((row) => (row.length > 1 ? lines.shift() : printable(`${row[0]}; --json gives them all`))),
  ].join("\n");
}

export function modelTables({ tables, withheld }: ReadableAnswer): string[] {
  const note = `Too large to show unless --outputs names them: ${listed(withheld)}`;
  return [...tables.map(formatAnswerTable), ...(withheld.length > 0 ? [note] : [])];
}

function problemDerivatives(problem: Problem, result: Result): string[] {
  if (!result.derivatives) return [];
  const entries = (part: "x" | "multipliers", nameOf: (i: number) => string): DifferentiatedArray[] =>
    Array.from(result[part] ?? [], (_, start) => ({
      name: nameOf(start),
      shape: [],
      start,
      tableIn: (own) => own[part],
    }));
  return derivativeTable(result, derivativeColumnsOf(openProblem(problem), Object.keys(result.derivatives)), [
    ...entries("x", (i) => problem.variables?.[i] ?? `x${i + 1}`),
    ...entries("multipliers", (i) => `multiplier of row ${i + 1}`),
  ]).map(formatAnswerTable);
}

export function problemTables(problem: Problem, result: Result): string[] {
  const { status, x, value, selection, multipliers, certificate } = result;
  return [
    ...vectorTable("variable", (i) => problem.variables?.[i] ?? `x${i + 1}`, {
      [status === "solved" ? "x" : "best x"]: x,
      "F(x)": value,
      certificate: status === "no-solution" ? certificate : undefined,
    }),
    ...vectorTable("constraint", (i) => `row ${i + 1}`, {
      multiplier: multipliers,
      certificate: status === "infeasible" ? certificate : undefined,
    }),
    ...vectorTable("selection", (i) => `t${i + 1}`, { value: selection }),
    ...problemDerivatives(problem, result),
  ];
}
