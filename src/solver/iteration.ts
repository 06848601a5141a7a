// The outer loop, the same for every method: it owns stopping, callbacks and the final check.

import { isPast } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { Trajectory } from "../inequality/trajectory.js";
import type { Stepper } from "../methods/method.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Ending } from "./messages.js";
import { METHOD_BY_NAME } from "./methods.js";
import type { Proof } from "./proofs/certificates.js";
import { DriftWatch } from "./proofs/drift.js";
import { Prover, type SolveAuxiliary } from "./proofs/prover.js";
import { isAtRounding } from "./rounding.js";

/** Iterates have diverged once they are this many times the size of the start, of its residual, and of 1. */
const DIVERGENCE = 1e40;

/** A solve has stalled after this many steps of a few roundings each, with no better residual between them. */
const MAX_IDLE_STEPS = 200;
const IDLE_STEP = 16 * Number.EPSILON;

/** Within this factor of the tolerance, a neighbouring point may round more kindly. */
const LUCK = 2;

/** The direct search for a proof is made once the best residual has not halved in this many iterations. */
const SEARCH_PATIENCE = 150;

/** Why a projected start is not finite. */
function startError({ kernel, lifting }: Inequality, { point }: Iterate): ProblemError {
  const isProjected = !Number.isNaN(kernel.largest(lifting.dimension, point.address));
  if (isProjected || !lifting.blocks.some(({ type }) => type === "custom")) {
    return new ProblemError("start", "found that its projection or its A x overflows, expected smaller numbers");
  }
  return new ProblemError(
    "set",
    "found a projection of the start that is not finite, expected `project` to write every entry of `out`",
  );
}

export class Iteration {
  readonly trajectory: Trajectory;
  readonly stepper: Stepper;
  /** Of the last run. */
  count = 0;
  certificate?: Float64Array;
  private readonly prover: Prover;
  readonly #watch: DriftWatch;
  /** The copy of x that `onIteration` is shown. */
  #shown?: Float64Array;
  /** Whether rounding alone has kept an iterate from being an answer. */
  #metRounding = false;
  #hasSearched = false;
  /** The count at which a stage last ended. */
  #endedAt = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly options: CheckedOptions,
    /** Without it, there is no direct search for a proof. */
    solveAuxiliary?: SolveAuxiliary,
  ) {
    this.trajectory = new Trajectory(vi);
    this.stepper = METHOD_BY_NAME[options.method](vi, this.trajectory, options);
    this.prover = new Prover(vi, options.tolerance, solveAuxiliary);
    this.#watch = new DriftWatch(vi, this.prover);
    vi.shared.set({ tolerance: options.tolerance, seeksInterior: options.method === "auto" });
  }

  /**
   * Solves the inequality's present problem. The answer, or the best point met, is then the trajectory's `best`. A fault of
   * the start is returned, so that a batch can tell it from what a user's function throws, and go on.
   */
  run(deadline: number): Ending | ProblemError {
    const { vi, trajectory, options } = this;
    const start = trajectory.next;
    this.count = this.#endedAt = 0;
    this.certificate = undefined;
    this.#metRounding = this.#hasSearched = false;
    const isDefined = vi.begin(start, deadline);
    const size = vi.largest(start.point);
    if (Number.isNaN(size)) return startError(vi, start);
    start.stage = "start";
    this.#check(start);
    trajectory.advance(true);
    if (!isDefined) return "not-finite-at-start";

    this.stepper.reset();
    this.#watch.reset();
    const ending = this.#iterate(DIVERGENCE * Math.max(size, start.residual, 1));
    if (ending !== "stalled" && ending !== "not-finite" && ending !== "diverged") return ending;
    // A linesearch or an LU that runs out of time looks like a failure.
    if (ending !== "diverged" && isPast(deadline)) return "time-limit";
    const proof = this.#searchOnce();
    if (proof) return this.#accept(proof);
    return ending === "stalled" && this.#metRounding && options.tolerance > 0 ? "rounding" : ending;
  }

  #searchOnce(): Proof | undefined {
    if (this.#hasSearched || this.options.method !== "auto") return undefined;
    this.#hasSearched = true;
    return this.prover.search();
  }

  #accept({ status, certificate }: Proof): Ending {
    this.certificate = certificate;
    return status;
  }

  #iterate(sizeLimit: number): Ending {
    const { vi, trajectory, options } = this;
    let step = 0;
    let idleSteps = 0;
    let halvedAt = 0;
    let milestone = trajectory.best.residual;
    for (;;) {
      const { current, next } = trajectory;
      const goesOn = this.#report(current, step);
      if (current.residual <= options.tolerance) return "solved";
      if (!goesOn || options.signal?.aborted) return "aborted";
      if (this.count >= options.maxIterations) return "iteration-limit";
      if (isPast(vi.deadline)) return "time-limit";
      if (idleSteps >= MAX_IDLE_STEPS) return "stalled";

      next.stage = options.method;
      const outcome = this.#step();
      if (outcome !== "moved") return outcome;
      const size = vi.largest(next.point);
      if (next.residual < trajectory.best.residual) this.#check(next);
      if (next.residual > options.tolerance) {
        let proof = this.#watch.look(this.count, current, next, size);
        if (this.count === halvedAt + SEARCH_PATIENCE) proof ??= this.#searchOnce();
        if (proof) return this.#accept(proof);
        if (size > sizeLimit) return "diverged";
      }

      if (next.residual < milestone / 2) {
        milestone = next.residual;
        halvedAt = this.count;
      }
      const improves = next.residual < trajectory.best.residual;
      step = improves && !options.onIteration ? 0 : trajectory.stepLength();
      idleSteps = improves ? 0 : idleSteps + Number(step <= IDLE_STEP * size * Math.sqrt(vi.size));
      trajectory.advance();
      this.count++;
    }
  }

  /** Steps past the ends of stages, unless one of them settles the matter. */
  #step(): "moved" | Ending {
    const { vi, trajectory, prover } = this;
    for (;;) {
      const outcome = this.stepper.step();
      if (typeof outcome === "object") {
        const proof = prover.of(outcome);
        if (proof) return this.#accept(proof);
      } else if (outcome !== "ended" && outcome !== "ended-exactly") return outcome;
      if (isPast(vi.deadline)) return "time-limit";
      if (this.#endedAt === this.count || !vi.structure.isAffine) continue;
      this.#endedAt = this.count;
      const { current, best } = trajectory;
      const exact = [best, current].find((iterate) =>
        isAtRounding(vi, prover.affineProblem(), iterate, this.options.tolerance, outcome === "ended-exactly"),
      );
      if (!exact) continue;
      const residual = vi.check(exact);
      this.#metRounding = true;
      if (residual < LUCK * this.options.tolerance) continue;
      trajectory.best = exact;
      exact.residual = residual;
      return "rounding";
    }
  }

  #check(iterate: Iterate): void {
    const { residual } = iterate;
    const { tolerance } = this.options;
    if (residual < Infinity) iterate.residual = this.vi.check(iterate);
    this.#metRounding ||= residual <= tolerance && iterate.residual > tolerance;
  }

  #report({ point, residual }: Iterate, step: number): boolean {
    const { onIteration } = this.options;
    if (!onIteration) return true;
    this.#shown ??= new Float64Array(this.vi.lifting.dimension);
    this.vi.heap.copyOut(point.address, this.#shown);
    return (
      onIteration({ iteration: this.count, x: this.#shown, residual, step, evaluations: this.vi.evaluations }) !== false
    );
  }
}
