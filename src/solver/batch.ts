// Many instances of one problem: first whatever the kernel can solve by itself, and then the rest one by one.

import { ProblemError } from "../base/error.js";
import type { Vectors } from "../inequality/readout.js";
import type { ChangePlan, Column } from "../problem/changes/changes.js";
import { planChanges } from "../problem/changes/changes.js";
import type { BatchChanges, BatchResult, Status } from "../problem/result.js";
import type { Engine, OnSolved, SolveInto, Solver } from "./solver.js";

/** Gives `auto` the instances a chunk at a time. Those whose residual is then not within the tolerance are still to solve. */
function solveInKernel(solver: Solver, { columns, count }: ChangePlan, vectors: Vectors, result: Outcomes): void {
  const { options } = solver;
  const { stepper } = solver.iteration;
  // Otherwise the outer loop has more to do than to take the steps.
  if (!stepper.run || options.onIteration || options.signal?.aborted || options.maxIterations === 0) return;
  const run = solver.runFor(columns);
  for (let first = 0; first < count; first += run.capacity) {
    run.load(columns, first, Math.min(run.capacity, count - first));
    stepper.run(run);
    run.copyOut(vectors, result.residual, result.iterations, first);
  }
}

type Outcomes = Pick<BatchResult, "status" | "residual" | "iterations" | "unsolved">;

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

/** The result has an array for each part of the solver's readout. */
export function solveInstances(
  solver: Solver,
  plan: ChangePlan,
  solveInto: SolveInto,
  onSolved?: OnSolved,
): BatchResult {
  const { columns, count } = plan;
  const vectors = solver.readout.room(count);
  const result: Outcomes = {
    status: new Array<Status>(count).fill("solved"),
    residual: new Float64Array(count).fill(NaN),
    iterations: new Float64Array(count),
    unsolved: [],
  };
  const { status, residual, iterations, unsolved } = result;
  if (!onSolved) solveInKernel(solver, plan, vectors, result);
  for (let index = 0; index < count; index++) {
    if (residual[index] <= solver.options.tolerance) continue;
    const verdict = writeInstance(solver, columns, index) ?? solveInto(vectors, index);
    if (verdict instanceof ProblemError) {
      for (const [name, { length }] of solver.readout.parts)
        vectors[name].fill(NaN, index * length, (index + 1) * length);
      [status[index], residual[index], iterations[index]] = ["invalid", NaN, 0];
      unsolved.push({ index, message: verdict.message });
      continue;
    }
    if (verdict.status === "solved") onSolved?.(index, verdict);
    const { message, certificate } = verdict;
    status[index] = verdict.status;
    residual[index] = verdict.residual;
    iterations[index] = verdict.iterations;
    if (verdict.status !== "solved") unsolved.push({ index, message, ...(certificate && { certificate }) });
  }
  return { count, status, ...vectors, residual, iterations, unsolved } as BatchResult;
}

/** Solves the engine's problem for each instance of the changes, and releases it. */
export function batchOn(engine: Engine, changes: BatchChanges): BatchResult {
  try {
    return engine.solveBatch(planChanges(engine.problem, changes));
  } finally {
    engine.arena.release();
  }
}
