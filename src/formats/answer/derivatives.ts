// The derivatives of an answer as one table: a row for each of its entries, and a column for each number of the paths.

import type { Shape } from "../../base/shape.js";
import type { Derivatives, Result } from "../../problem/result.js";
import type { DerivativeColumns } from "../derivative-paths.js";
import { type AnswerTable, valueTable } from "./tables.js";

/** More columns than this are for a program to read. */
const MOST_COLUMNS = 8;
/** A slope below this share of the largest in its column is rounding, and is shown as 0. */
const ROUNDING = 1e-11;

/** An array of the answer, which begins at the row `start` of one of each path's tables. */
export interface DifferentiatedArray {
  readonly name: string;
  readonly shape: Shape;
  readonly start?: number;
  tableIn(derivatives: Derivatives): Float64Array | undefined;
}

export function derivativeTable(
  { derivatives }: Result,
  paths: readonly DerivativeColumns[],
  arrays: readonly DifferentiatedArray[],
): AnswerTable[] {
  if (!derivatives) return [];
  const columns = paths
    .flatMap((own) => Array.from({ length: Math.min(own.width, MOST_COLUMNS) }, (_, column) => ({ ...own, column })))
    .slice(0, MOST_COLUMNS);
  const listings = arrays.map(({ name, shape, start = 0, tableIn }) => ({
    name,
    shape,
    cellsOf: (entry: number) =>
      columns.map(({ path, width, column }) => tableIn(derivatives[path])?.[(start + entry) * width + column] ?? NaN),
  }));
  const tables = valueTable(
    ["derivative of", ...columns.map(({ nameOf, column }) => `by ${nameOf(column)}`)],
    listings,
  );
  const more = paths.reduce((sum, { width }) => sum + width, -columns.length);
  for (const { rows } of tables) {
    const full = rows.filter((row) => row.length > 1) as number[][];
    for (let j = 1; j <= columns.length; j++) {
      const noise = ROUNDING * Math.max(...full.map((row) => Math.abs(row[j])));
      for (const row of full) if (Math.abs(row[j]) <= noise) row[j] = 0;
    }
    if (more > 0) rows.push([`… and ${more} more columns`]);
  }
  return tables;
}
