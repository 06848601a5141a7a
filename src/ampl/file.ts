// What a .nl file says, in its own order of variables and rows.
import { type Expression, type Part, valueIn } from "./expression.js";
import type { Handshake } from "./header.js";

/** A row's or an objective's function: an expression, plus the linear part Σ coefficients[k] · x[columns[k]]. */
export interface Body {
  readonly expression: Expression;
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
}

export interface Limits {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The partner of a row that is no complementarity. */
export const UNPAIRED = -1;

/** The signs that a complementarity allows its row, by stating that the variable has a lower bound or an upper one. */
export const MAY_BE_POSITIVE = 1;
export const MAY_BE_NEGATIVE = 2;

export interface Objective {
  readonly body: Body;
  readonly maximizes: boolean;
}

export interface NlFile {
  readonly handshake: Handshake;
  readonly parts: readonly Part[];
  readonly variables: Limits & { readonly start: Float64Array };
  readonly rows: Limits & {
    readonly bodies: readonly Body[];
    /** The variable that each row complements. Such a row has no limits of its own. */
    readonly partners: Int32Array;
    readonly signs: Uint8Array;
    /** In AMPL's sign. */
    readonly startDuals: Float64Array;
  };
  readonly objectives: readonly Objective[];
}

export interface Names {
  readonly variable: (column: number) => string;
  readonly row: (row: number) => string;
}

/** What is not listed gets AMPL's generic name, which counts from 1. */
export function namesOf(variables: readonly string[] = [], rows: readonly string[] = []): Names {
  return {
    variable: (column) => variables[column] ?? `_svar[${column + 1}]`,
    row: (row) => rows[row] ?? `_scon[${row + 1}]`,
  };
}

/** The start, moved into the bounds. */
export function startOf({ variables: { start, lower, upper } }: NlFile): Float64Array {
  return start.map((value, column) => Math.min(Math.max(value, lower[column]), upper[column]));
}

/** The places in a body's linear part whose coefficient counts. */
export function entriesOf({ coefficients }: Body): number[] {
  return [...coefficients.keys()].filter((k) => coefficients[k]);
}

/** `values` has the value of every part, the variables first. */
export function valueOfBody({ expression, columns, coefficients }: Body, values: Float64Array): number {
  return columns.reduce((sum, column, k) => sum + coefficients[k] * values[column], valueIn(values, expression));
}
