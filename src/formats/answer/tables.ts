// A model's answer as tables, by label. The command prints them, and the playground draws them.

import { entryName, type Shape, sizeOf } from "../../base/shape.js";
import type { CheckedModel } from "../../model/validation/validate.js";
import type { CheckedVariable } from "../../model/validation/variables.js";
import { blocksOf } from "../../problem/checked.js";
import type { Result } from "../../problem/result.js";

/** More rows than this are for a program to read. */
export const MOST_ROWS = 200;
/** What an array still gets when many share the rows. */
const LEAST_SHARE = 5;
/** However loose the tolerance, a point further than this from a bound is not on it. */
const NEAR_BOUND = 1e-8;

export type Row = (string | number)[];

export interface AnswerTable {
  readonly headings: string[];
  /** Each starts with a name. A row of one cell says what is left out. */
  readonly rows: Row[];
  /** Where each array begins among the rows, and how many of its entries they show. */
  readonly arrays?: { name: string; shape: Shape; first: number; count: number }[];
}

/** An array, with a row for each entry. */
export interface Listing {
  readonly name: string;
  readonly shape: Shape;
  cellsOf(entry: number): Row;
}

/** The most rows that any one array may have, so that a large one does not crowd out those after it. */
function shareOf(listings: readonly Listing[]): number {
  const sizes = listings.map(({ shape }) => sizeOf(shape)).sort((a, b) => a - b);
  let left = MOST_ROWS;
  for (const [k, size] of sizes.entries()) {
    const share = Math.floor(left / (sizes.length - k));
    if (size > share) return Math.max(share, LEAST_SHARE);
    left -= size;
  }
  return MOST_ROWS;
}

/** One table, or none if it would be empty. A column with nothing in it is left out. */
export function valueTable(headings: string[], listings: readonly Listing[]): AnswerTable[] {
  const share = shareOf(listings);
  const rows: Row[] = [];
  const arrays: AnswerTable["arrays"] = [];
  let shown = 0;
  for (const [k, { name, shape, cellsOf }] of listings.entries()) {
    if (shown >= MOST_ROWS) {
      rows.push([`… and ${listings.slice(k).reduce((total, rest) => total + sizeOf(rest.shape), 0)} more`]);
      break;
    }
    const count = Math.min(sizeOf(shape), share);
    arrays.push({ name, shape, first: rows.length, count });
    for (let entry = 0; entry < count; entry++) rows.push([entryName(name, shape, entry), ...cellsOf(entry)]);
    if (count < sizeOf(shape)) rows.push([`… and ${sizeOf(shape) - count} more of ${name}`]);
    shown += count;
  }
  const isUsed = headings.map((_, j) => rows.some((row) => (row[j] ?? "") !== ""));
  const used = <Cell>(cells: Cell[]): Cell[] => cells.filter((_, j) => isUsed[j]);
  return rows.length > 0 ? [{ headings: used(headings), rows: rows.map(used), arrays }] : [];
}

const cleaned = (value: number, noise: number): number => (Math.abs(value) <= noise ? 0 : value);

function boundsOf(model: CheckedModel, { set, start }: CheckedVariable, entry: number): [number, number] {
  let at = entry;
  for (const block of set ? blocksOf(set) : []) {
    if (at >= block.dimension) at -= block.dimension;
    else if ("lower" in block) return [block.lower[at], block.upper[at]];
    else return [block.type === "orthant" || block.type === "simplex" ? 0 : -Infinity, Infinity];
  }
  return [model.lower[start + entry], model.upper[start + entry]];
}

/** A value of F no larger than `noise` is shown as 0. */
export function variableTable(
  model: CheckedModel,
  variables: readonly CheckedVariable[],
  { status, x, value, certificate }: Result,
  noise: number,
): AnswerTable[] {
  const direction = status === "no-solution" ? certificate : undefined;
  // Equations are paired with no variable, so their variables have no F of their own.
  const unowned = new Set(model.unowned);
  function cellsOf(variable: CheckedVariable, entry: number): Row {
    const i = variable.start + entry;
    const [lower, upper] = boundsOf(model, variable, entry);
    const isAt = (bound: number): boolean => Math.abs(x[i] - bound) <= Math.min(noise, NEAR_BOUND);
    const isFixed = lower === upper || !Number.isNaN(variable.fixed?.[entry] ?? Number.NaN);
    const bound = isFixed ? "fixed" : isAt(lower) ? "lower" : isAt(upper) ? "upper" : "";
    const shown = bound === "lower" ? lower : bound === "upper" ? upper : x[i];
    return [shown, unowned.has(variable) ? "" : cleaned(value[i], noise), bound, direction?.[i] ?? ""];
  }
  return valueTable(
    ["variable", status === "solved" ? "value" : "best value", "F(x)", "bound", "certificate"],
    variables.map((variable) => ({ ...variable, cellsOf: (entry) => cellsOf(variable, entry) })),
  );
}

export interface PricedConstraint extends Pick<Listing, "name" | "shape"> {
  price(entry: number): number;
  slack(entry: number): number;
}

/** `constraints` are all the model's, since a certificate runs through them all. */
export function constraintTable(
  constraints: readonly PricedConstraint[],
  isShown: (constraint: Listing) => boolean,
  { status, certificate }: Result,
  noise: number,
): AnswerTable[] {
  const weights = status === "infeasible" ? certificate : undefined;
  let entries = 0;
  const listings = constraints.map(({ name, shape, price, slack }): Listing => {
    const first = entries;
    entries += sizeOf(shape);
    return {
      name,
      shape,
      cellsOf: (k) => [cleaned(price(k), noise), cleaned(slack(k), noise), weights?.[first + k] ?? ""],
    };
  });
  return valueTable(["constraint", "price", "slack", "certificate"], listings.filter(isShown));
}
