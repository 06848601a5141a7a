// These have no effect but to order a bundle: gzip finds more repeats where related code stands together.
import "./kernel/wasm/binary.js";
import "./kernel/reference/linesearch.js";
import "./kernel/algorithms/index.js";
import "./kernel/algorithms/newton/smoothing/smoothed.js";
import "./sparse/minimum-degree.js";
import "./inequality/run.js";
import "./sparse/factors.js";
import "./solver/proofs/support.js";
import "./problem/options.js";
import "./problem/changes/targets.js";
import "./formula/derivative.js";
import "./model/compile/equations.js";

export type { Model, ModelBatchResult, ModelResult } from "./model/types.js";
export * from "./problem/builders.js";
export { ProblemError } from "./problem/error.js";
export type { Backend, IterationReport, Method, Options } from "./problem/options.js";
export type { BatchChanges, BatchResult, Changes, Result, Status } from "./problem/result.js";
export type { BaseOperator, Bounds, ConvexSet, Matrix, Operator, Problem, Vector } from "./problem/types.js";
export { solveBatch } from "./solver/batch.js";
export { type PreparedSolver, prepare } from "./solver/prepare.js";
export { naturalResidual, project } from "./solver/projection.js";
export { solve } from "./solver/solve.js";
