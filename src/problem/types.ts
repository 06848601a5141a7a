// A problem is plain data: one form serves the API, a JSON file, a worker and a queue.

/** Finite numbers. */
export type Vector = number[] | Float64Array;

/** One bound for each coordinate. `null`, or the infinity of that side, is no bound. */
export type Bounds = (number | null)[] | Float64Array;

/** Rows; dense values, row after row; or CSR as SciPy holds it, where columns may be unsorted and repeats are summed. */
export type Matrix =
  | number[][]
  | { shape: [number, number]; data: Vector }
  | { shape: [number, number]; data: Vector; indices: ArrayLike<number>; indptr: ArrayLike<number> };

/** An entry, or lists inside lists, up to eight deep. */
export type Nested<Entry = number> = Entry | Float64Array | readonly Nested<Entry>[];

/** A closed convex set that is not empty. */
export type ConvexSet =
  /** All of Rⁿ. */
  | { type: "reals"; dimension: number }
  /** x ≥ 0. */
  | { type: "orthant"; dimension: number }
  /** lower ≤ x ≤ upper. */
  | { type: "box"; lower: Bounds; upper: Bounds }
  /** x ≥ 0 and Σx = total, which is 1 if absent. */
  | { type: "simplex"; dimension: number; total?: number }
  /** The box, with min ≤ ⟨weights, x⟩ ≤ max. Whatever is absent is no bound. */
  | { type: "boxSection"; weights: Vector; lower?: Bounds; upper?: Bounds; min?: number | null; max?: number | null }
  /** ‖x − center‖₂ ≤ radius. */
  | { type: "ball"; center: Vector; radius: number }
  /** ‖x‖₁ ≤ radius. */
  | { type: "l1Ball"; dimension: number; radius: number }
  /** ‖(x₂ … xₙ)‖₂ ≤ slope · x₁ and x₁ ≥ 0. The slope is 1 if absent. */
  | { type: "secondOrderCone"; dimension: number; slope?: number }
  /** The blocks one after another. Products may nest. */
  | { type: "product"; sets: ConvexSet[] }
  /** `project` writes the point of the set nearest `x` into `out`. The arrays are valid during the call alone. */
  | { type: "custom"; dimension: number; project: (x: Float64Array, out: Float64Array) => void };

/** A single-valued F. */
export type BaseOperator =
  /** F(x) = matrix · x + offset. */
  | { type: "affine"; matrix: Matrix; offset: Vector }
  /** F(x) is the expressions' values, joined. `where` names shared parts, in any order. */
  | {
      type: "formula";
      expressions: string[];
      parameters?: Record<string, Nested | Matrix | { shape: readonly number[]; data: Vector }>;
      where?: Record<string, string>;
    }
  /** `evaluate` writes F(x) into `out`; `jacobian` writes the dense Jacobian, row after row. */
  | {
      type: "custom";
      evaluate: (x: Float64Array, out: Float64Array) => void;
      jacobian?: (x: Float64Array, out: Float64Array) => void;
    };

/**
 * F, which may be set-valued. `over` is a bounded set that is not `custom`. A user's function is called only at points
 * of the problem's set, and its arrays are valid during the call alone.
 */
export type Operator =
  | BaseOperator
  /** F(x) holds the expressions' values for each `t` in `over`. They are affine in `t`, and `pick` is as in a family. */
  | (Extract<BaseOperator, { type: "formula" }> & { over: ConvexSet; pick?: Vector })
  /** F(x) = { base(x) + matrix · t : t in over }. `pick` is the t to try first, else the t nearest 0. */
  | { type: "family"; base: BaseOperator; matrix: Matrix; over: ConvexSet; pick?: Vector }
  /** F(x) holds base(x) + matrixᵀ t for each t in `over` that maximises ⟨t, matrix · x + offset⟩. */
  | { type: "subdifferential"; base: BaseOperator; matrix: Matrix; offset?: Vector; over: ConvexSet }
  /** `select` writes some element of F(x); `support` writes the element that maximises ⟨·, direction⟩. */
  | {
      type: "oracle";
      select: (x: Float64Array, out: Float64Array) => void;
      support?: (x: Float64Array, direction: Float64Array, out: Float64Array) => void;
    };

/** Find x in C and ξ in F(x) with ⟨ξ, y − x⟩ ≥ 0 for every y in C. */
export interface Problem {
  /** Where an editor finds the JSON Schema of a problem file. The solver ignores it. */
  $schema?: string;
  /** The version of the format, written by `stringifyProblem`. */
  version?: 1;
  name?: string;
  /** One name for each coordinate; x1 … xn if absent. */
  variables?: string[];
  operator: Operator;
  set: ConvexSet;
  /** C = { x in set : lower ≤ matrix · x ≤ upper }. */
  constraints?: { matrix: Matrix; lower?: Bounds; upper?: Bounds };
  /** Where to begin. It is projected onto the set first. */
  start?: Vector;
  /** A guess at the multipliers, one for each row of the constraints. A wrong guess costs only time. */
  startMultipliers?: Vector;
}
