import { deadlineOf, inTime } from "../base/deadline.js";
import { WASM } from "../kernel/backends.js";
import { compileModel } from "../model/input.js";
import type { Model, ResultOf, Variable } from "../model/types.js";
import { type CheckedOptions, checkOptions, type Options } from "../problem/options.js";
import type { BatchChanges, BatchResult, Differentiated, DifferentiatedBatch, Result } from "../problem/result.js";
import type { ConvexSet, Problem, Vector } from "../problem/types.js";
import { checkProblem } from "../problem/validation/validate.js";
import { batchOn } from "../solver/batch.js";
import { type CompareOptions, type Comparison, compareBy, type Methods } from "../solver/compare.js";
import { solveAlone } from "../solver/lone.js";
import type { PreparedSolver } from "../solver/prepare.js";
import { preparedOn } from "../solver/prepare.js";
import { naturalResidualOn, projectOn } from "../solver/projection.js";
import type { Engine } from "../solver/solver.js";
import type { CompiledInput } from "./compiled.js";
import { checkInput } from "./input.js";
import { solverFor } from "./solve/model-solver.js";
import { unreadModel, unreadProblem } from "./solve/unread.js";
import type { ModelBatchResult, ModelDerivatives } from "./types.js";
import { checkModel, isModel } from "./validation/validate.js";

export function solveChecked(problem: CompiledInput, options: CheckedOptions, deadline = deadlineOf(options)): Result {
  const make = (): Engine | undefined => inTime(deadline, () => solverFor(problem, options));
  return solveAlone(problem, options, deadline, make) ?? unreadProblem(problem, options);
}

/** Solves a model. Every outcome is a `status` of the result. Only misuse throws, as a `ProblemError`. */
export function solve<
  const Variables extends Record<string, Variable>,
  Where extends string = never,
  Objective extends string | undefined = undefined,
  const Path extends string = never,
>(model: Model<Variables, Where, Objective>, options?: Options<Path>): ResultOf<Variables, Where, Objective, Path>;
/**
 * Finds x in the set, and ξ in F(x), with ⟨ξ, y − x⟩ ≥ 0 for every y in the set.
 * Every outcome is a `status` of the result. Only misuse throws, as a `ProblemError`.
 */
export function solve<const Path extends string = never>(
  problem: Problem | Model,
  options?: Options<Path>,
): Result & Differentiated<Path>;
export function solve(problem: Problem | Model, options?: Options): Result {
  const settings = checkOptions(options);
  const deadline = deadlineOf(settings);
  if (!isModel(problem)) return solveChecked(checkProblem(problem), settings, deadline);
  const model = checkModel(problem);
  const compiled = inTime(deadline, () => compileModel(model));
  return compiled ? solveChecked(compiled, settings, deadline) : unreadModel(model, settings);
}

/** Validates and compiles a model once. Orderings and factors are kept from one solve to the next. */
export function prepare<
  const Variables extends Record<string, Variable>,
  Where extends string = never,
  Objective extends string | undefined = undefined,
  const Path extends string = never,
>(
  model: Model<Variables, Where, Objective>,
  options?: Options<Path>,
): PreparedSolver<ResultOf<Variables, Where, Objective, Path>>;
/** Validates and copies a problem once. Orderings and factors are kept from one solve to the next. */
export function prepare<const Path extends string = never>(
  problem: Problem | Model,
  options?: Options<Path>,
): PreparedSolver<Result & Differentiated<Path>>;
export function prepare(problem: Problem | Model, options?: Options): PreparedSolver {
  return preparedOn(solverFor(checkInput(problem), checkOptions(options)));
}

/**
 * Solves one problem for many values of its numbers. `changes` gives, for each path, the instances' values one after
 * another. Limits apply to each instance, and its result depends on nothing but its own values.
 */
export function solveBatch<const Path extends string = never>(
  model: Model,
  changes: BatchChanges,
  options?: Options<Path>,
): ModelBatchResult & DifferentiatedBatch<Path, ModelDerivatives>;
export function solveBatch<const Path extends string = never>(
  problem: Problem | Model,
  changes: BatchChanges,
  options?: Options<Path>,
): BatchResult & DifferentiatedBatch<Path>;
export function solveBatch(problem: Problem | Model, changes: BatchChanges, options?: Options): BatchResult {
  return batchOn(solverFor(checkInput(problem), checkOptions(options), true), changes);
}

/** Solves one problem by each method, all of ours if none is given, and returns a row for each. Short solves are repeated. */
export function compare(problem: Problem | Model, methods?: Methods, options?: CompareOptions): Comparison[] {
  const outputs = isModel(problem) ? [] : undefined;
  return compareBy((settings) => solve(problem, { outputs, ...settings }), methods, options);
}

/** P(point): the point of the set that is nearest to `point`. */
export function project(set: ConvexSet, point: Vector): Float64Array {
  return projectOn(WASM, set, point);
}

/** The natural residual r_μ = x − P(x − mu · value). It is 0 exactly where x solves the inequality with that value. */
export function naturalResidual(set: ConvexSet, x: Vector, value: Vector, mu = 1): Float64Array {
  return naturalResidualOn(WASM, set, x, value, mu);
}
