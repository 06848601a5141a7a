// Builders only return plain data. It is checked when it is solved.
import type { BaseOperator, Bounds, ConvexSet, Matrix, Operator, Vector } from "./types.js";

type SetOf<Type> = Extract<ConvexSet, { type: Type }>;
type OperatorOf<Type> = Extract<Operator, { type: Type }>;
type PointFunction = (x: Float64Array, out: Float64Array) => void;

/** F(x) = matrix · x + offset. */
export function affine(matrix: Matrix, offset: Vector): OperatorOf<"affine"> {
  return { type: "affine", matrix, offset };
}

type Formula = Extract<BaseOperator, { type: "formula" }>;
type Names = Pick<Formula, "parameters" | "where">;
type SetValued = Extract<OperatorOf<"formula">, { over: ConvexSet }>;

/** F(x) holds the expressions' values for each `t` in `over`: `formula(["x + t"], { over: box([0], [1]) })`. */
export function formula(expressions: string[], names: Names & Pick<SetValued, "over" | "pick">): SetValued;
/** F(x) is the expressions' values, joined: `formula(["a * x - 1"], { parameters: { a: 2 } })`. */
export function formula(expressions: string[], names?: Names): Formula;
export function formula(expressions: string[], names: Names = {}): Formula {
  return { type: "formula", expressions, ...names };
}

/** `evaluate` writes F(x) into `out`; `jacobian` writes the dense Jacobian, row after row. */
export function customOperator(evaluate: PointFunction, jacobian?: PointFunction): OperatorOf<"custom"> {
  return { type: "custom", evaluate, ...(jacobian && { jacobian }) };
}

/** F(x) = { base(x) + matrix · t : t in over }. `pick` is the t to try first. */
export function family(base: BaseOperator, matrix: Matrix, over: ConvexSet, pick?: Vector): OperatorOf<"family"> {
  return { type: "family", base, matrix, over, ...(pick && { pick }) };
}

/** F(x) = base(x) + ∂g(x), where g(x) is the greatest ⟨t, matrix · x + offset⟩ for t in `over`. */
export function subdifferential(
  base: BaseOperator,
  matrix: Matrix,
  over: ConvexSet,
  offset?: Vector,
): OperatorOf<"subdifferential"> {
  return { type: "subdifferential", base, matrix, ...(offset && { offset }), over };
}

/** What is no matrix counts as one row, so that validation blames the matrix and not the set made for it. */
function rowCount(matrix: Matrix): number {
  return (Array.isArray(matrix) ? matrix.length : matrix?.shape?.[0]) || 1;
}

/** F(x) = base(x) + ∂ Σ |(matrix · x + offset)ᵢ|. To weigh a term, scale its row and its offset. */
export function plusAbsoluteValues(base: BaseOperator, matrix: Matrix, offset?: Vector): OperatorOf<"subdifferential"> {
  const filled = (value: number) => Array.from({ length: rowCount(matrix) }, () => value);
  return subdifferential(base, matrix, box(filled(-1), filled(1)), offset);
}

/** F(x) = base(x) + ∂ maxᵢ (matrix · x + offset)ᵢ: each row is one affine piece. */
export function plusMaximum(base: BaseOperator, matrix: Matrix, offset?: Vector): OperatorOf<"subdifferential"> {
  return subdifferential(base, matrix, simplex(rowCount(matrix)), offset);
}

/**
 * F(x) = base(x) + ∂ Σ ‖a group of the rows of matrix · x + offset‖₂. `sizes` counts the rows of each group, in order;
 * without it, all the rows are one group.
 */
export function plusNorms(
  base: BaseOperator,
  matrix: Matrix,
  offset?: Vector,
  sizes: number[] = [rowCount(matrix)],
): OperatorOf<"subdifferential"> {
  const balls = sizes.map((length) =>
    ball(
      Array.from({ length }, () => 0),
      1,
    ),
  );
  return subdifferential(base, matrix, product(balls), offset);
}

/** `select` writes some element of F(x); `support` writes the element that maximises ⟨·, direction⟩. */
export function oracle(select: PointFunction, support?: OperatorOf<"oracle">["support"]): OperatorOf<"oracle"> {
  return { type: "oracle", select, ...(support && { support }) };
}

/** All of Rⁿ. */
export function reals(dimension: number): SetOf<"reals"> {
  return { type: "reals", dimension };
}

/** x ≥ 0. */
export function orthant(dimension: number): SetOf<"orthant"> {
  return { type: "orthant", dimension };
}

/** lower ≤ x ≤ upper. `null` is no bound. */
export function box(lower: Bounds, upper: Bounds): SetOf<"box"> {
  return { type: "box", lower, upper };
}

/** x ≥ 0 and Σx = total. */
export function simplex(dimension: number, total = 1): SetOf<"simplex"> {
  return { type: "simplex", dimension, total };
}

/** lower ≤ x ≤ upper and min ≤ ⟨weights, x⟩ ≤ max: a hyperplane, a capped simplex, a budget. */
export function boxSection(
  weights: Vector,
  limits: Pick<SetOf<"boxSection">, "lower" | "upper" | "min" | "max">,
): SetOf<"boxSection"> {
  return { type: "boxSection", weights, ...limits };
}

/** ⟨weights, x⟩ ≤ max. */
export function halfspace(weights: Vector, max: number): SetOf<"boxSection"> {
  return boxSection(weights, { max });
}

/** ‖x − center‖₂ ≤ radius. */
export function ball(center: Vector, radius: number): SetOf<"ball"> {
  return { type: "ball", center, radius };
}

/** ‖x‖₁ ≤ radius. */
export function l1Ball(dimension: number, radius: number): SetOf<"l1Ball"> {
  return { type: "l1Ball", dimension, radius };
}

/** ‖(x₂ … xₙ)‖₂ ≤ slope · x₁ and x₁ ≥ 0. */
export function secondOrderCone(dimension: number, slope = 1): SetOf<"secondOrderCone"> {
  return { type: "secondOrderCone", dimension, slope };
}

/** The blocks one after another: `product(a, b)`, or `product(blocks)` for an array of any length. */
export function product(...sets: (ConvexSet | ConvexSet[])[]): SetOf<"product"> {
  return { type: "product", sets: sets.flat() };
}

/** `project` writes the point of the set nearest `x` into `out`. */
export function customSet(dimension: number, project: PointFunction): SetOf<"custom"> {
  return { type: "custom", dimension, project };
}
