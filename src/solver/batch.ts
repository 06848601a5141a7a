import { ProblemError } from "../base/error.js";
import { Run } from "../inequality/run.js";
import { type ChangePlan, type Column, planChanges } from "../problem/changes/changes.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { BatchChanges, BatchResult } from "../problem/result.js";
import { statusOf } from "./messages.js";
import type { Engine } from "./solver.js";
import { type Solver, vectorsFor } from "./solver.js";

/** Room for the results of `count` instances, each of which is "solved" until it is found otherwise. */
export function emptyBatch(problem: CheckedProblem, count: number): BatchResult {
  return {
    count,
    status: new Array<BatchResult["status"][number]>(count).fill("solved"),
    ...vectorsFor(problem, count),
    residual: new Float64Array(count),
    iterations: new Float64Array(count),
    unsolved: [],
  };
}

/** Gives `auto` the instances a chunk at a time. Those whose residual is then not within the tolerance are still to solve. */
function solveInKernel({ vi, iteration: { stepper }, options }: Solver, plan: ChangePlan, result: BatchResult): void {
  // Otherwise the outer loop has more to do than to take the steps.
  if (!stepper.run || options.onIteration || options.signal?.aborted || options.maxIterations === 0) {
    result.residual.fill(NaN);
    return;
  }
  const run = new Run(vi, plan, options, result);
  for (let first = 0; first < plan.count; first += run.capacity) {
    run.open(first);
    stepper.run(run);
    run.copyOut();
  }
}

/** Writes an instance's values. Returns what is wrong with them, if anything. */
function writeInstance(solver: Solver, columns: readonly Column[], index: number): ProblemError | undefined {
  for (const { target, values } of columns) solver.write(target, values, index * target.length);
  try {
    for (const { target } of columns) target.check();
    return undefined;
  } catch (error) {
    if (error instanceof ProblemError) return error;
    throw error;
  }
}

function markInvalid(result: BatchResult, index: number, message: string): void {
  for (const vectors of [result.x, result.value, result.residual, result.multipliers, result.selection]) {
    const width = (vectors?.length ?? 0) / result.count;
    vectors?.fill(NaN, index * width, (index + 1) * width);
  }
  result.status[index] = "invalid";
  result.iterations[index] = 0;
  result.unsolved.push({ index, message });
}

function solveInstance(solver: Solver, columns: readonly Column[], index: number, result: BatchResult): void {
  const ending = writeInstance(solver, columns, index) ?? solver.run();
  if (ending instanceof ProblemError) {
    markInvalid(result, index, ending.message);
    return;
  }
  solver.copyVectors(result, index);
  result.residual[index] = solver.residual;
  result.iterations[index] = solver.iteration.count;
  if (ending === "solved") return;
  const { certificate } = solver.iteration;
  result.status[index] = statusOf(ending);
  result.unsolved.push({ index, message: solver.message(ending), ...(certificate && { certificate }) });
}

export function solveInstances(solver: Solver, plan: ChangePlan): BatchResult {
  const result = emptyBatch(solver.problem, plan.count);
  solveInKernel(solver, plan, result);
  for (let index = 0; index < plan.count; index++) {
    if (!(result.residual[index] <= solver.options.tolerance)) solveInstance(solver, plan.columns, index, result);
  }
  return result;
}

/** Solves the engine's problem for each instance of the changes, and releases it. */
export function batchOn(engine: Engine, changes: BatchChanges): BatchResult {
  try {
    return engine.solveBatch(planChanges(engine.problem, changes));
  } finally {
    engine.arena.release();
  }
}
