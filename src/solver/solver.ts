// One problem in a kernel's memory, with its method, ready to be solved again and again.

import { deadlineOf } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import type { Inverse } from "../derivatives/inverse.js";
import { Inequality } from "../inequality/inequality.js";
import type { Vectors } from "../inequality/readout.js";
import { plainParts, Readout } from "../inequality/readout.js";
import { Run } from "../inequality/run.js";
import type { Backend } from "../kernel/arena.js";
import { Arena } from "../kernel/arena.js";
import type { ChangePlan, Column } from "../problem/changes/changes.js";
import type { Target } from "../problem/changes/targets.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { CheckedOptions, Limits } from "../problem/options.js";
import type { BatchResult, Result } from "../problem/result.js";
import type { Repertoire } from "../stages/stage.js";
import { solveAuxiliary } from "./auxiliary-solve.js";
import { solveInstances } from "./batch.js";
import { FamilySearch } from "./family-search.js";
import { Iteration } from "./iteration.js";
import type { Ending } from "./messages.js";
import { messageOf, statusOf } from "./messages.js";
import { runInTime } from "./time-limit.js";

/** The vectors of a result are measured after any deadline, in as much time again, and in no less than this. */
const LEAST_OUTPUT_MS = 100;

/** How an instance ended: a result without its vectors. */
export type Verdict = Pick<
  Result,
  "status" | "message" | "certificate" | "residual" | "spread" | "stage" | "iterations" | "evaluations"
>;

/** Solves the present problem as the instance `index` of some vectors. A fault of its start is returned. */
export type SolveInto = (vectors: Vectors, index: number) => Verdict | ProblemError;

/** Called while the answer of a batch's instance is still in place. It may amend the verdict. */
export type OnSolved = (index: number, verdict: Verdict) => void;

/** What the public calls drive: a solver, or something that wraps one. */
export interface Engine {
  readonly problem: CheckedProblem;
  readonly arena: Arena;
  /** The solver that holds the last answer. */
  readonly last: Solver;
  write(target: Target, values: Float64Array, from: number): void;
  /** For the solves from now on. */
  limit(limits: Required<Limits>): void;
  /** Without a deadline, it ends `timeoutMs` after it begins. */
  solve(deadline?: number): Result;
  solveBatch(plan: ChangePlan, onSolved?: OnSolved): BatchResult;
}

export function resultOf(vectors: object, verdict: Verdict | ProblemError): Result {
  if (verdict instanceof ProblemError) throw verdict;
  const { status, message, residual, stage, iterations, evaluations, certificate, spread } = verdict;
  const result = { status, message, ...vectors, residual, stage, iterations, evaluations } as Result;
  if (certificate) result.certificate = certificate;
  if (spread !== undefined) result.spread = spread;
  return result;
}

export class Solver implements Engine {
  readonly vi: Inequality;
  readonly iteration: Iteration;
  readonly readout: Readout;
  readonly last = this;
  /** The factors at the last answer, once derivatives have needed them. */
  inverse?: Inverse;
  private lastRun?: Run;
  private readonly familySearch?: FamilySearch;

  /** The solver owns `problem`, and writes changes into it. */
  constructor(
    readonly problem: CheckedProblem,
    readonly options: CheckedOptions,
    backend: Backend,
    repertoire?: Repertoire,
    readoutOf = (vi: Inequality): Readout => new Readout(vi, plainParts(vi.lifting)),
    readonly arena = new Arena(backend),
  ) {
    try {
      this.vi = new Inequality(problem, this.arena);
      this.iteration = new Iteration(this.vi, options, solveAuxiliary, repertoire);
      if (this.vi.lifting.family && options.method === "auto")
        this.familySearch = new FamilySearch(this.vi, this.iteration, options);
      this.readout = readoutOf(this.vi);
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

  /** Becomes the solver of another problem of the same form. Each of its own vectors is followed by the other's. */
  adopt(pairs: readonly Float64Array[]): void {
    for (let k = 0; k < pairs.length; k += 2) {
      pairs[k].set(pairs[k + 1]);
      this.vi.layout.update({ array: pairs[k], offset: 0, length: pairs[k].length });
    }
    this.vi.shared.set({ revision: this.vi.revision + 1 });
    this.iteration.coldStart.set(this.problem.start);
  }

  /** Every part reads its limits from the one object of options, which this solver owns. */
  limit({ tolerance, maxIterations, timeoutMs }: Required<Limits>): void {
    const { options } = this;
    if (tolerance === options.tolerance && maxIterations === options.maxIterations && timeoutMs === options.timeoutMs)
      return;
    Object.assign(options, { tolerance, maxIterations, timeoutMs });
    this.vi.shared.set({ tolerance, aim: tolerance });
  }

  run(deadline = deadlineOf(this.options)): Ending | ProblemError {
    this.inverse = undefined;
    const runner = this.familySearch ?? this.iteration;
    if (deadline === Infinity) return runner.run(deadline);
    return runInTime(this.vi, this.iteration.trajectory, deadline, () => runner.run(deadline));
  }

  /** Writes the best point of the last run as the instance `index`. */
  conclude(ending: Ending | ProblemError, vectors: Vectors, index: number): Verdict | ProblemError {
    if (ending instanceof ProblemError) return ending;
    const { vi, options } = this;
    const { count, evaluations, certificate, trajectory } = this.iteration;
    const { best } = trajectory;
    this.readout.copy(best, vectors, index, Math.max(options.timeoutMs, LEAST_OUTPUT_MS));
    const verdict: Verdict = {
      status: statusOf(ending),
      message: messageOf(ending, vi, best, options),
      residual: best.residual,
      stage: best.stage,
      iterations: count,
      evaluations,
    };
    if (best.spread !== undefined) {
      verdict.residual = vi.check({ ...best, residual: vi.residualOf(best) });
      verdict.spread = best.spread;
    }
    if (certificate) verdict.certificate = certificate;
    return verdict;
  }

  solve(deadline?: number): Result {
    const vectors = this.readout.room(1);
    return resultOf(vectors, this.conclude(this.run(deadline), vectors, 0));
  }

  solveBatch(plan: ChangePlan, onSolved?: OnSolved): BatchResult {
    return solveInstances(this, plan, (vectors, index) => this.conclude(this.run(), vectors, index), onSolved);
  }

  /** The room for a batch in the kernel. The last one is kept, for a pool's next chunk. */
  runFor(columns: readonly Column[]): Run {
    this.vi.returnToPick();
    if (this.lastRun?.serves(columns)) return this.lastRun;
    this.lastRun?.arena.release();
    this.lastRun = new Run(
      this.vi,
      this.readout,
      columns.map(({ target }) => target),
      this.options,
    );
    return this.lastRun;
  }
}
