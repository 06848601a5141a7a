// One problem in a kernel's memory, with its method, ready to be solved again and again.

import { Inequality } from "../inequality/inequality.js";
import { Arena } from "../kernel/arena.js";
import { Auto } from "../methods/auto/auto.js";
import type { Pivoting } from "../methods/auto/pivoting.js";
import type { Target } from "../problem/changes/targets.js";
import type { CheckedProblem } from "../problem/checked.js";
import { ProblemError } from "../problem/error.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Result } from "../problem/result.js";
import { Iteration } from "./iteration.js";
import { type Ending, messageOf, statusOf } from "./messages.js";
import { searchForProof } from "./proof-search.js";
import type { Proof } from "./proofs/certificates.js";
import { deadlineOf, runInTime } from "./time-limit.js";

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

export class Solver {
  readonly arena: Arena;
  readonly vi: Inequality;
  readonly iteration: Iteration;
  readonly pivoting?: Pivoting;
  /** If set, runs end then, rather than `timeoutMs` after they begin. */
  deadline?: number;

  /** The solver owns `problem`, and writes changes into it. */
  constructor(
    readonly problem: CheckedProblem,
    readonly options: CheckedOptions,
  ) {
    this.arena = new Arena(options.backend);
    try {
      this.vi = new Inequality(problem, this.arena);
      const search = (): Proof | undefined => searchForProof(this.vi, options);
      this.iteration = new Iteration(this.vi, options, options.method === "auto" ? search : undefined);
    } catch (error) {
      this.arena.release();
      throw error;
    }
    const { stepper } = this.iteration;
    this.pivoting = stepper instanceof Auto ? stepper.pivoting : undefined;
  }

  /** Gives a target the values from `values[from]` on. The caller checks them. */
  write(target: Target, values: Float64Array, from: number): void {
    target.write(values, from);
    this.vi.layout.update(target);
    if (this.pivoting && target.array === this.pivoting.matrix) this.pivoting.forgetMatrix();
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
    return messageOf(ending, this.residual, this.problem, this.options);
  }

  /** Copies the last run's vectors out, as instance `index` of `into`. */
  copyVectors(into: Vectors, index: number): void {
    const { vi } = this;
    const { heap } = vi;
    const { dimension, selections, rows, pick } = vi.lifting;
    const { point, value } = this.iteration.trajectory.best;
    heap.copyOut(point.address, into.x, index * dimension, dimension);
    heap.copyOut(value.address + 8 * vi.lifting.ownValueStart, into.value, index * dimension, dimension);
    if (into.selection) {
      const length = pick?.length ?? selections;
      const selection = pick ? vi.pickAddress() : point.address + 8 * dimension;
      heap.copyOut(selection, into.selection, index * length, length);
    }
    if (into.multipliers)
      heap.copyOut(point.address + 8 * (dimension + selections), into.multipliers, index * rows, rows);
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
      iterations: count,
      evaluations: this.vi.evaluations,
    };
    this.copyVectors(result, 0);
    if (certificate) result.certificate = certificate;
    return result;
  }
}
