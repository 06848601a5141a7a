// One problem in a kernel's memory, with its method, ready to be solved again and again.

import { deadlineOf } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import { Inequality } from "../inequality/inequality.js";
import type { Backend } from "../kernel/arena.js";
import { Arena } from "../kernel/arena.js";
import type { ChangePlan } from "../problem/changes/changes.js";
import type { Target } from "../problem/changes/targets.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { CheckedOptions } from "../problem/options.js";
import type { BatchResult, Result } from "../problem/result.js";
import { solveAuxiliary } from "./auxiliary-solve.js";
import { solveInstances } from "./batch.js";
import { Iteration } from "./iteration.js";
import { type Ending, messageOf, statusOf } from "./messages.js";
import { runInTime } from "./time-limit.js";

/** The vectors of a result, or of many results one after another. */
export type Vectors = Pick<Result, "x" | "value" | "selection" | "multipliers">;

export function vectorsFor({ set, operator, constraints }: CheckedProblem, count: number): Vectors {
  const vectors: Vectors = {
    x: new Float64Array(count * set.dimension),
    value: new Float64Array(count * set.dimension),
  };
  if ("over" in operator) vectors.selection = new Float64Array(count * operator.over.dimension);
  if (constraints) vectors.multipliers = new Float64Array(count * constraints.matrix.rows);
  return vectors;
}

/** What the public calls drive: a solver, or something that wraps one. */
export interface Engine {
  readonly problem: CheckedProblem;
  readonly arena: Arena;
  write(target: Target, values: Float64Array, from: number): void;
  solve(): Result;
  solveBatch(plan: ChangePlan): BatchResult;
}

export class Solver implements Engine {
  readonly arena: Arena;
  readonly vi: Inequality;
  readonly iteration: Iteration;
  /** If set, runs end then, rather than `timeoutMs` after they begin. */
  deadline?: number;

  /** The solver owns `problem`, and writes changes into it. */
  constructor(
    readonly problem: CheckedProblem,
    readonly options: CheckedOptions,
    backend: Backend,
  ) {
    this.arena = new Arena(backend);
    try {
      this.vi = new Inequality(problem, this.arena);
      this.iteration = new Iteration(this.vi, options, solveAuxiliary);
    } catch (error) {
      this.arena.release();
      throw error;
    }
  }

  /** Gives a target the values from `values[from]` on. The caller checks them. */
  write(target: Target, values: Float64Array, from: number): void {
    target.write(values, from);
    this.vi.update(target);
  }

  run(): Ending | ProblemError {
    const { iteration } = this;
    const deadline = this.deadline ?? deadlineOf(this.options);
    if (deadline === Infinity) return iteration.run(deadline);
    return runInTime(this.vi, iteration.trajectory, deadline, () => iteration.run(deadline));
  }

  get residual(): number {
    return this.iteration.trajectory.best.residual;
  }

  message(ending: Ending): string {
    return messageOf(ending, this.vi, this.iteration.trajectory.best, this.options);
  }

  /** Copies the last run's vectors out, as instance `index` of `into`. */
  copyVectors(into: Vectors, index: number): void {
    for (const [name, address, length] of this.vi.partsOf(this.iteration.trajectory.best)) {
      this.vi.heap.copyOut(address, into[name] as Float64Array, index * length, length);
    }
  }

  solveBatch(plan: ChangePlan): BatchResult {
    return solveInstances(this, plan);
  }

  solve(): Result {
    const ending = this.run();
    if (ending instanceof ProblemError) throw ending;
    const { count, certificate } = this.iteration;
    const result: Result = {
      status: statusOf(ending),
      message: this.message(ending),
      ...vectorsFor(this.problem, 1),
      residual: this.residual,
      stage: this.iteration.trajectory.best.stage,
      iterations: count,
      evaluations: this.vi.evaluations,
    };
    this.copyVectors(result, 0);
    if (certificate) result.certificate = certificate;
    return result;
  }
}
