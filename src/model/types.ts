// A model is plain data, as a problem is. It names its unknowns, and says in formulas what holds for them.
import type { BatchResult, Derivatives, Differentiated, Result, Values } from "../problem/result.js";
import type { ConvexSet, Matrix, Nested, Vector } from "../problem/types.js";

/** Up to eight axes, each a size or the name of a list in `labels`. */
export type ModelShape = readonly (number | string)[];

/** A number, lists inside lists, or flat values with their shape. It broadcasts to the variable's shape, as in NumPy. */
export type ModelArray<Entry = number> = Nested<Entry> | { shape: ModelShape; data: readonly Entry[] | Float64Array };

/** Labels of the list that `of` names. It serves as an index, and in `sumBy`. */
interface LabelArray {
  shape: ModelShape;
  of: string;
  data: readonly string[];
}

export interface Variable {
  /** A scalar if absent. */
  shape?: ModelShape;
  /** `null` is no bound. A string is a formula of the parameters, and follows their changes. */
  lower?: ModelArray<number | null> | string;
  upper?: ModelArray<number | null> | string;
  /** 0 if absent. It is projected onto the bounds first. */
  start?: ModelArray | string;
  /** Where it is 0, the entry is fixed at 0, and its condition may be NaN. */
  only?: ModelArray | string;
  /** Values that are given. `null` is an entry that stays free. */
  fixed?: ModelArray<number | null>;
  /** In place of the bounds. Without a `shape`, the variable is a vector of the set's dimension. */
  set?: ConvexSet;
}

/** Any string, while an editor still offers the names. */
type NameIn<Variables> = (keyof Variables & string) | (string & {});

export interface Player<Variables = Record<string, Variable>> {
  /** Makes it a family, of a list of labels or a count. Its objective, constraints and controls begin with that axis. */
  each?: string | number | readonly string[];
  /** A parameter `of` that list, which says whose each place on the controls' first axis is. */
  owner?: string;
  /** The variables that it chooses. */
  controls: readonly NameIn<Variables>[];
  /** A formula with one value, or one for each player of a family. A player has this or `maximize`. */
  minimize?: string;
  maximize?: string;
  /** Those that bind it alone, by name. */
  constraints?: Record<string, string>;
}

/** Each variable has one owner: a condition, a player, the one objective, or the equations. */
export interface Model<
  Variables extends Record<string, Variable> = Record<string, Variable>,
  Where extends string = string,
  Objective extends string | undefined = string | undefined,
> {
  /** Where an editor finds the JSON Schema of a file. The solver ignores it. */
  $schema?: string;
  /** The version of the format, written by `stringifyProblem`. */
  version?: 1;
  name?: string;
  /** Lists of names for an axis. */
  labels?: Record<string, readonly string[]>;
  parameters?: Record<
    string,
    ModelArray | LabelArray | Matrix | (Omit<Extract<Matrix, { indptr: unknown }>, "shape"> & { shape: ModelShape })
  >;
  variables: Variables;
  /** Names for shared parts, in any order. */
  where?: Record<Where, string>;
  /** For a variable, its part of F: 0 between its bounds, at least 0 at the lower, and at most 0 at the upper. */
  conditions?: { [Name in NameIn<NoInfer<Variables>>]?: string };
  players?: Record<string, Player<NoInfer<Variables>>>;
  /** One objective, for all the variables that have no condition and no player. */
  minimize?: Objective;
  maximize?: Objective;
  /** By name, "left <= right", ">=" or "==", entry by entry. All variables face the same price. */
  constraints?: Record<string, string>;
  /** By name, "left == right", with as many entries as the variables that have no other owner have unfixed ones. */
  equations?: Record<string, string>;
  /** All the variables at once, such as an earlier result's `x`. It replaces their own starts. */
  start?: Vector;
  /** A guess at the result's `multipliers`. */
  startMultipliers?: Vector;
}

type ListsOf<Axes> = Axes extends readonly [unknown, ...infer Rest]
  ? ListsOf<Rest>[]
  : Axes extends readonly []
    ? number
    : Values;

type ValuesOf<Given> = Given extends { shape: infer Axes }
  ? ListsOf<Axes>
  : "shape" extends keyof Given
    ? Values
    : Given extends { set: unknown }
      ? number[]
      : number;

/** Its x is the variables in order, each by rows. Its `multipliers` have one number for each entry of each constraint. */
export interface ModelResult<Variables = Record<string, Variable>, Where extends string = string> extends Result {
  /** The variables and the `where` entries, or those of them that `outputs` lists. */
  named: { -readonly [Name in keyof Variables]: ValuesOf<Variables[Name]> } & Record<Where, Values>;
  prices: Record<string, Values>;
}

export interface ModelDerivatives<Name extends PropertyKey = string> extends Derivatives {
  named: Record<Name, Float64Array>;
  prices: Record<string, Float64Array>;
}

type WithObjective<Objective, Value> = [Objective] extends [string] ? { objective: Value } : unknown;

/** A result has an `objective` if its model has one, and `derivatives` if its options ask for them. */
export type ResultOf<Variables, Where extends string, Objective, Path extends string> = ModelResult<Variables, Where> &
  WithObjective<Objective, number> &
  Differentiated<Path, ModelDerivatives<keyof Variables | Where> & WithObjective<Objective, Float64Array>>;

/** `named` and `prices` hold what `outputs` lists, each as the instances' values one after another. */
export interface ModelBatchResult extends BatchResult {
  named: Record<string, Float64Array>;
  prices: Record<string, Float64Array>;
}
