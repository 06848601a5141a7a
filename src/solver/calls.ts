// The public calls of `varineq/core`. What only the main entry has is refused by name.

import { deadlineOf } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import { BINARY } from "../kernel/wasm/core-binary.js";
import { wasmBackend } from "../kernel/wasm/instance.js";
import type { CheckedProblem } from "../problem/checked.js";
import { baseOf } from "../problem/checked.js";
import type { CheckedOptions, Options } from "../problem/options.js";
import { checkOptions, refuseOutputs } from "../problem/options.js";
import type { BatchChanges, BatchResult, Differentiated, DifferentiatedBatch, Result } from "../problem/result.js";
import type { ConvexSet, Problem, Vector } from "../problem/types.js";
import { checkProblem, hasModelFields } from "../problem/validation/validate.js";
import { batchOn } from "./batch.js";
import { type CompareOptions, type Comparison, compareBy, type Methods } from "./compare.js";
import { differentiating } from "./differentiate.js";
import { solveAlone } from "./lone.js";
import type { PreparedSolver } from "./prepare.js";
import { preparedOn } from "./prepare.js";
import { naturalResidualOn, projectOn } from "./projection.js";
import { type Engine, Solver } from "./solver.js";

const WASM = /* @__PURE__ */ wasmBackend(BINARY);

function lacking(path: string, found: string): ProblemError {
  return new ProblemError(path, `found ${found}, which "varineq/core" does not have; import from "varineq" instead`);
}

function checked(input: unknown, settings: CheckedOptions): CheckedProblem {
  if (settings.backend === "reference") throw lacking("options.backend", "the reference backend");
  if (hasModelFields(input)) throw lacking("problem", "a model");
  const problem = checkProblem(input);
  const base = baseOf(problem.operator);
  if (base.type === "formula") throw lacking(base === problem.operator ? "operator" : "operator.base", "a formula");
  refuseOutputs(settings);
  return problem;
}

function engineOf(problem: CheckedProblem, settings: CheckedOptions): Engine {
  return differentiating(new Solver(problem, settings, WASM), settings);
}

function solverOf(input: unknown, options: unknown): Engine {
  const settings = checkOptions(options);
  return engineOf(checked(input, settings), settings);
}

/**
 * Finds x in the set, and ξ in F(x), with ⟨ξ, y − x⟩ ≥ 0 for every y in the set.
 * Every outcome is a `status` of the result. Only misuse throws, as a `ProblemError`.
 */
export function solve<const Path extends string = never>(
  problem: Problem,
  options?: Options<Path>,
): Result & Differentiated<Path>;
export function solve(problem: Problem, options?: Options): Result {
  const settings = checkOptions(options);
  const own = checked(problem, settings);
  return solveAlone(own, settings, deadlineOf(settings), () => engineOf(own, settings)) as Result;
}

/** Validates and copies a problem once. Orderings and factors are kept from one solve to the next. */
export function prepare<const Path extends string = never>(
  problem: Problem,
  options?: Options<Path>,
): PreparedSolver<Result & Differentiated<Path>>;
export function prepare(problem: Problem, options?: Options): PreparedSolver {
  return preparedOn(solverOf(problem, options));
}

/**
 * Solves one problem for many values of its numbers. `changes` gives, for each path, the instances' values one after
 * another. Limits apply to each instance, and its result depends on nothing but its own values.
 */
export function solveBatch<const Path extends string = never>(
  problem: Problem,
  changes: BatchChanges,
  options?: Options<Path>,
): BatchResult & DifferentiatedBatch<Path>;
export function solveBatch(problem: Problem, changes: BatchChanges, options?: Options): BatchResult {
  return batchOn(solverOf(problem, options), changes);
}

/** Solves one problem by each method, all of ours if none is given, and returns a row for each. Short solves are repeated. */
export function compare(problem: Problem, methods?: Methods, options?: CompareOptions): Comparison[] {
  return compareBy((settings) => solve(problem, settings), methods, options);
}

/** P(point): the point of the set that is nearest to `point`. */
export function project(set: ConvexSet, point: Vector): Float64Array {
  return projectOn(WASM, set, point);
}

/** The natural residual r_μ = x − P(x − mu · value). It is 0 exactly where x solves the inequality with that value. */
export function naturalResidual(set: ConvexSet, x: Vector, value: Vector, mu = 1): Float64Array {
  return naturalResidualOn(WASM, set, x, value, mu);
}
