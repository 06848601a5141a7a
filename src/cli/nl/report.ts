// varineq solve model.nl: the report, in the names of the modelling system.

import type { NlModel } from "../../ampl/model.js";
import type { FileRow } from "../../ampl/pairs.js";
import type { NlResult } from "../../ampl/solve.js";
import { checkOptions, type Options } from "../../problem/options.js";
import { EXIT_SOLVED, EXIT_UNSOLVED } from "../input-error.js";
import { jsonPieces, print } from "../print.js";
import { summaryOf, vectorTable } from "../report.js";
import { openNl } from "./file.js";

/** The tables leave out what a modelling system adds for a complementarity. */
function tablesOf({ roles, names }: NlModel, { status, x, rows, duals }: NlResult): string[] {
  const table = (title: string, indices: readonly number[], vectors: Record<string, Float64Array>): string[] => {
    const nameOf = title === "variable" ? names.variable : names.row;
    const picked = Object.entries(vectors).map(([heading, all]) => [
      heading,
      Float64Array.from(indices, (i) => all[i]),
    ]);
    return indices.length > 0 ? vectorTable(title, (k) => nameOf(indices[k]), Object.fromEntries(picked)) : [];
  };
  const auxiliary = new Set(roles.auxiliaries.map(({ column }) => column));
  const own = [...x.keys()].filter((column) => !auxiliary.has(column));
  const errors = new Float64Array(rows.length);
  for (const { index, offset } of roles.equations) errors[index] = rows[index] + offset;
  const indicesOf = (list: readonly FileRow[]): number[] => list.map(({ index }) => index);
  return [
    ...table("variable", own, { [status === "solved" ? "x" : "best x"]: x }),
    ...table("complementarity", indicesOf(roles.conditions), { "F(x)": rows }),
    ...table("equation", indicesOf(roles.equations), { error: errors }),
    ...table("constraint", roles.constraints, { body: rows, dual: duals }),
  ];
}

export async function reportNl(path: string, options: Options, asJson?: boolean): Promise<void> {
  const { nl, solve } = await openNl(path);
  const started = performance.now();
  const result = solve(options);
  const milliseconds = performance.now() - started;
  process.exitCode = result.status === "solved" ? EXIT_SOLVED : EXIT_UNSOLVED;
  if (asJson) {
    const named = Object.fromEntries(Array.from(result.x, (value, column) => [nl.names.variable(column), value]));
    return print(jsonPieces({ ...result, named, rowNames: Array.from(result.rows, (_, row) => nl.names.row(row)) }));
  }
  const settings = checkOptions(options);
  return print([[...summaryOf(result, settings, milliseconds), ...tablesOf(nl, result)].join("\n\n")]);
}
