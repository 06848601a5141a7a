// The library for a page that counts bytes: matrices and functions, on the WebAssembly kernel.

export { ProblemError } from "./base/error.js";
export * from "./problem/builders.js";
export type { BackendName as Backend, IterationReport, Limits, Method, Options, OwnMethod } from "./problem/options.js";
export type { BatchChanges, BatchResult, Changes, Derivatives, Result, Status, Weights } from "./problem/result.js";
export type { BaseOperator, Bounds, ConvexSet, Matrix, Operator, Problem, Vector } from "./problem/types.js";
export { compare, naturalResidual, prepare, project, solve, solveBatch } from "./solver/calls.js";
export type { Comparison } from "./solver/compare.js";
export type { PreparedSolver } from "./solver/prepare.js";
