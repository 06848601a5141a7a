export { ProblemError } from "./base/error.js";
export { compare, naturalResidual, prepare, project, solve, solveBatch } from "./model/calls.js";
export type { Model, ModelBatchResult, ModelResult } from "./model/types.js";
export * from "./problem/builders.js";
export type { BackendName as Backend, IterationReport, Limits, Method, Options, OwnMethod } from "./problem/options.js";
export type { BatchChanges, BatchResult, Changes, Derivatives, Result, Status, Weights } from "./problem/result.js";
export type { BaseOperator, Bounds, ConvexSet, Matrix, Operator, Problem, Vector } from "./problem/types.js";
export type { Comparison } from "./solver/compare.js";
export type { PreparedSolver } from "./solver/prepare.js";
