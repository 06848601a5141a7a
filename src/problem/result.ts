// What a solve or a batch is given beside its problem, and what it returns.

import type { Bounds, Matrix, Nested, Vector } from "./types.js";

/** How a solve ended. "infeasible" and "no-solution" are said only with a checked certificate. */
export type Status =
  | "solved"
  | "infeasible"
  | "no-solution"
  | "diverged"
  | "stalled"
  | "not-finite"
  | "iteration-limit"
  | "time-limit"
  | "aborted";

/** A number, or lists inside lists. Which of them a formula gives is known only once it is read. */
// biome-ignore lint/suspicious/noExplicitAny: a union would make every use of a price begin with a cast
export type Values = any;

/** The derivatives of an answer in the numbers of one path: a row for each entry of a part, and a column for each number. */
export interface Derivatives {
  x: Float64Array;
  multipliers?: Float64Array;
  objective?: Float64Array;
  named?: Record<string, Float64Array>;
  prices?: Record<string, Float64Array>;
}

/** What the option `derivatives` adds to a batch, or to a result that is solved. */
export type Differentiated<Path extends string, Tables = Derivatives, Flag = boolean> = [Path] extends [never]
  ? unknown
  : string extends Path
    ? { derivatives?: Record<string, Tables> }
    : { derivatives: Record<Path, Tables>; isDifferentiable: Flag };

export type DifferentiatedBatch<Path extends string, Tables = Derivatives> = Differentiated<Path, Tables, boolean[]>;

/** A weight for each entry of some parts of an answer: flat, or in the shape that the result gives them. */
export interface Weights {
  x?: Vector;
  multipliers?: Vector;
  objective?: number | Vector;
  named?: Record<string, Nested>;
  prices?: Record<string, Nested>;
}

/** How a solve ended, and where. Its arrays are the caller's own. */
export interface Result {
  /** "solved" means that `residual` is at most the tolerance. */
  status: Status;
  /** What happened and, if unsolved, what to try. */
  message: string;
  /** Finite and in the set. If unsolved, the best point met. */
  x: Float64Array;
  /** ξ in F(x). */
  value: Float64Array;
  /** t, for `family` and `subdifferential`. */
  selection?: Float64Array;
  /** y, one for each constraint row: positive at its upper bound, negative at its lower. */
  multipliers?: Float64Array;
  /** The witness behind "infeasible" (one entry for each constraint row) or "no-solution" (a direction). */
  certificate?: Float64Array;
  /** The natural residual, taken afresh at `x` on the unscaled problem. */
  residual: number;
  /** For a black box that jumps: `value` is a convex combination of elements that it gave within this distance of x. */
  spread?: number;
  /** The stage or method that gave x, for people to read. Its names may change. */
  stage: string;
  /** Updates of x. */
  iterations: number;
  /** Of F. A bare product with its matrix counts as one, a factorisation as none. */
  evaluations: number;
  /** A model's variables and `where` entries, each as a number or as lists inside lists. */
  named?: Record<string, Values>;
  /** The multiplier of each constraint of a model, in its shape: at least 0 for <= and >=, and for == signed as for <=. */
  prices?: Record<string, Values>;
  /** The value of a model's `minimize` or `maximize`. */
  objective?: number;
  /** If it is solved, for each path of the option `derivatives`. */
  derivatives?: Record<string, Derivatives>;
  /** False where a condition is only just active, or the answer is not alone. The message then says which. */
  isDifferentiable?: boolean;
}

/** The results of `count` instances. Each array holds the instances' values one after another. */
export interface BatchResult {
  count: number;
  /** "invalid" marks values that make no valid problem; that instance has NaN for its x, value and residual. */
  status: (Status | "invalid")[];
  /** count × n. */
  x: Float64Array;
  /** count × n. */
  value: Float64Array;
  residual: Float64Array;
  iterations: Float64Array;
  multipliers?: Float64Array;
  selection?: Float64Array;
  /** For a model: what the option `outputs` lists, and the value of its `minimize` or `maximize`. */
  named?: Record<string, Float64Array>;
  prices?: Record<string, Float64Array>;
  objective?: Float64Array;
  /** For each path of the option `derivatives`. They are NaN, and not differentiable, where an instance is unsolved. */
  derivatives?: Record<string, Derivatives>;
  isDifferentiable?: boolean[];
  /** Every instance that is not "solved", in order. */
  unsolved: { index: number; message: string; certificate?: Float64Array }[];
}

/** New values by path, such as `{ "operator.offset": q, "set.sets[1].total": 2 }`. `null` lifts a bound. */
export type Changes = Record<string, ChangedValues | Matrix | undefined>;

type ChangedValues =
  | number
  | null
  | Float64Array
  | readonly ChangedValues[]
  | { shape: readonly (number | string)[]; data: readonly (number | null)[] | Float64Array };

/** For each path, the values of all the instances, one after another. */
export type BatchChanges = Record<string, Vector | Bounds | undefined>;
