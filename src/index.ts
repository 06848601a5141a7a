export * from "./problem/builders.js";
export { ProblemError } from "./problem/error.js";
export type { Backend, IterationReport, Method, Options } from "./problem/options.js";
export type { BatchChanges, BatchResult, Changes, Result, Status } from "./problem/result.js";
export type { BaseOperator, Bounds, ConvexSet, Matrix, Operator, Problem, Vector } from "./problem/types.js";
export { solveBatch } from "./solver/batch.js";
export { type PreparedSolver, prepare } from "./solver/prepare.js";
export { naturalResidual, project } from "./solver/projection.js";
export { solve } from "./solver/solve.js";
