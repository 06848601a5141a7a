export { ProblemError } from "./base/error.js";
export { prepare, solve, solveBatch } from "./model/calls.js";
export type { Model, ModelBatchResult, ModelResult } from "./model/types.js";
export * from "./problem/builders.js";
export type { BackendName as Backend, IterationReport, Method, Options } from "./problem/options.js";
export type { BatchChanges, BatchResult, Changes, Result, Status } from "./problem/result.js";
export type { BaseOperator, Bounds, ConvexSet, Matrix, Operator, Problem, Vector } from "./problem/types.js";
export type { PreparedSolver } from "./solver/prepare.js";
export { naturalResidual, project } from "./solver/projection.js";
