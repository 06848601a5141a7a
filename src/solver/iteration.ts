// The outer loop, the same for every method: it owns stopping, callbacks and the final check.

import { isPast } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { Trajectory } from "../inequality/trajectory.js";
import type { StartKind, Stepper } from "../methods/method.js";
import { type CheckedOptions, nameOfMethod } from "../problem/options.js";
import { Settler } from "../stages/settler.js";
import type { Repertoire } from "../stages/stage.js";
import { STAGES } from "../stages/table.js";
import type { Ending } from "./messages.js";
import { methodOf } from "./methods.js";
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

/** Endings that may be the fault of the start. */
const FAILURES: ReadonlySet<Ending> = new Set([
  "stalled",
  "diverged",
  "fading",
  "endless",
  "not-finite",
  "not-finite-at-start",
]);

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
  /** A run also meets its limit after this many iterations in which the best residual has not halved. */
  patience = Infinity;
  private readonly prover: Prover;
  private readonly watch: DriftWatch;
  /** The copy of x that `onIteration` is shown. */
  private shown?: Float64Array;
  /** Whether rounding alone has kept an iterate from being an answer. */
  private metRounding = false;
  private hasSearched = false;
  /** The count at which a stage last ended. */
  private endedAt = 0;
  readonly coldStart: Float64Array;

  constructor(
    private readonly vi: Inequality,
    private readonly options: CheckedOptions,
    /** Without it, there is no direct search for a proof, and none for another start. */
    private readonly solveAuxiliary?: SolveAuxiliary,
    repertoire: Repertoire = { stages: STAGES },
  ) {
    this.coldStart = vi.problem.coldStart ?? vi.problem.start.slice();
    this.trajectory = new Trajectory(vi);
    this.stepper = methodOf(options.method, repertoire)(vi, this.trajectory, options);
    this.prover = new Prover(vi, options, solveAuxiliary);
    this.watch = new DriftWatch(vi, this.prover);
    vi.shared.set({ tolerance: options.tolerance, aim: options.tolerance, seeksInterior: options.method === "auto" });
  }

  /** Of the last run. A method of the user's own is charged for its own calls alone. */
  get evaluations(): number {
    return typeof this.options.method === "string" ? this.vi.evaluations : this.vi.elementsGiven;
  }

  /**
   * Solves the inequality's present problem. The answer, or the best point met, is then the trajectory's `best`. A fault of
   * the start is returned, so that a batch can tell it from what a user's function throws, and go on.
   */
  run(deadline: number): Ending | ProblemError {
    const { vi, trajectory } = this;
    const start = trajectory.next;
    this.count = this.endedAt = 0;
    this.certificate = undefined;
    this.metRounding = this.hasSearched = false;
    const isDefined = vi.begin(start, deadline);
    if (Number.isNaN(vi.largest(start.point))) return startError(vi, start);
    const ending = this.from(isDefined, "given", 0);
    return FAILURES.has(ending) && this.options.method === "auto" ? this.fromCold(ending) : ending;
  }

  /** Goes on from another x and y. The counts go on too, and the best point is forgotten. */
  resume(kind: StartKind, x: Float64Array, y?: Float64Array): Ending {
    if (this.count >= this.options.maxIterations) return "iteration-limit";
    this.trajectory.best.residual = Infinity;
    return this.restart(this.vi.beginAt(this.trajectory.next, x, y), kind);
  }

  /** Takes as its last step an answer that has settled in another solve. False if the final check does not pass it. */
  adopt(x: Float64Array, y: Float64Array, stage: string): boolean {
    const { vi, trajectory, options } = this;
    const { next } = trajectory;
    if (this.count >= options.maxIterations || !vi.beginAt(next, x, y)) return false;
    this.check(next);
    if (next.residual > options.tolerance) return false;
    next.stage = stage;
    this.count++;
    this.report(next, trajectory.stepLength());
    trajectory.advance(true);
    return true;
  }

  /** A start loses no answer that is found without it: from the problem's own start, if that was changed, or from 0. */
  private fromCold(failure: Ending): Ending {
    const { vi, trajectory } = this;
    const { start, startMultipliers, multipliers } = vi.problem;
    let tried = startMultipliers?.some(Boolean) ? undefined : start;
    const starts = [this.coldStart.map((entry, i) => (multipliers?.[i] ? 0 : entry))];
    // A problem's own start at which F is not finite, even a little inside the set, is reported as such.
    if (failure !== "not-finite-at-start") starts.push(start.map(() => 0));
    for (const x of starts) {
      const isNew = !tried?.every((entry, i) => entry === x[i]);
      tried = x;
      if (!isNew || !this.solveAuxiliary || this.count >= this.options.maxIterations || !vi.beginAt(trajectory.next, x))
        continue;
      const ending = this.restart(true, "cold");
      if (!FAILURES.has(ending) && ending !== "iteration-limit") return ending;
    }
    return failure;
  }

  private restart(isDefined: boolean, kind: StartKind): Ending {
    this.count++;
    return this.from(isDefined, kind, this.trajectory.stepLength());
  }

  /** Iterates from the trajectory's `next`, which is `step` away from the last iterate. */
  private from(isDefined: boolean, kind: StartKind, step: number): Ending {
    const { vi, trajectory, options } = this;
    const start = trajectory.next;
    start.stage = "start";
    this.check(start);
    trajectory.advance(kind === "given");
    if (!isDefined) return "not-finite-at-start";
    this.stepper.reset(kind);
    this.watch.reset();
    const ending = this.iterate(DIVERGENCE * Math.max(vi.largest(start.point), start.residual, 1), step);
    if (ending !== "stalled" && ending !== "not-finite" && ending !== "diverged") return ending;
    // A linesearch or an LU that runs out of time looks like a failure.
    if (ending !== "diverged" && isPast(vi.deadline)) return "time-limit";
    const proof = this.searchOnce();
    if (proof) return this.accept(proof);
    if (ending === "stalled" && trajectory.best.residual <= options.tolerance) return "fading";
    return ending === "stalled" && this.metRounding && options.tolerance > 0 ? "rounding" : ending;
  }

  private searchOnce(): Proof | undefined {
    if (this.hasSearched || this.options.method !== "auto") return undefined;
    this.hasSearched = true;
    return this.prover.search();
  }

  private accept({ status, certificate }: Proof): Ending {
    this.certificate = certificate;
    return status;
  }

  private iterate(sizeLimit: number, firstStep: number): Ending {
    const { vi, trajectory, options, stepper } = this;
    let step = firstStep;
    let idleSteps = 0;
    let halvedAt = this.count;
    let milestone = trajectory.best.residual;
    for (;;) {
      const { current, next } = trajectory;
      const goesOn = this.report(current, step);
      if (current.residual <= options.tolerance && stepper.hasSettled?.(idleSteps === MAX_IDLE_STEPS) !== false) {
        trajectory.best = current;
        return "solved";
      }
      if (!goesOn || options.signal?.aborted) return "aborted";
      if (this.count >= Math.min(options.maxIterations, halvedAt + this.patience)) return "iteration-limit";
      if (isPast(vi.deadline)) return "time-limit";
      if (idleSteps > MAX_IDLE_STEPS) return "stalled";

      next.stage = nameOfMethod(options.method);
      const outcome = this.step();
      if (outcome !== "moved") return outcome;
      const size = vi.largest(next.point);
      if (next.residual < trajectory.best.residual || next.residual <= options.tolerance) this.check(next);
      if (next.residual > options.tolerance) {
        let proof = this.watch.look(this.count, current, next, size);
        if (this.count === halvedAt + SEARCH_PATIENCE) proof ??= this.searchOnce();
        if (proof) return this.accept(proof);
        if (size > sizeLimit) return "diverged";
      }

      if (next.residual < milestone / 2) {
        milestone = next.residual;
        halvedAt = this.count;
      }
      const improves = next.residual < trajectory.best.residual;
      step = improves && !options.onIteration ? 0 : trajectory.stepLength();
      idleSteps = improves ? 0 : idleSteps + Number((stepper.stride ?? step) <= IDLE_STEP * size * Math.sqrt(vi.size));
      trajectory.advance();
      this.count++;
    }
  }

  /** Steps past the ends of stages, unless one of them settles the matter. */
  private step(): "moved" | Ending {
    const { vi, trajectory, prover } = this;
    for (;;) {
      const outcome = this.stepper.step();
      if (typeof outcome === "object") {
        const proof = prover.of(outcome);
        if (proof) return this.accept(proof);
      } else if (outcome !== "ended" && outcome !== "ended-exactly") return outcome;
      if (isPast(vi.deadline)) return "time-limit";
      if (this.endedAt === this.count) continue;
      this.endedAt = this.count;
      const { current, best } = trajectory;
      const { isAffine } = vi.structure;
      const exact = isAffine
        ? [best, current].find((iterate) =>
            isAtRounding(vi, prover.affineProblem(), iterate, this.options.tolerance, outcome === "ended-exactly"),
          )
        : vi.once(Settler.of).holdsToRounding(current) && current;
      if (!exact) continue;
      const residual = vi.check(exact);
      // A curved map may have another answer that rounds more kindly, so it takes two stages to say that none does.
      const isConfirmed = isAffine || this.metRounding;
      this.metRounding = true;
      if (!isConfirmed || residual < LUCK * this.options.tolerance) continue;
      trajectory.best = exact;
      exact.residual = residual;
      return "rounding";
    }
  }

  private check(iterate: Iterate): void {
    const { residual } = iterate;
    const { tolerance } = this.options;
    if (residual < Infinity) iterate.residual = this.vi.check(iterate);
    this.metRounding ||= residual <= tolerance && iterate.residual > tolerance;
  }

  private report({ point, residual }: Iterate, step: number): boolean {
    const { onIteration } = this.options;
    if (!onIteration) return true;
    this.shown ??= new Float64Array(this.vi.lifting.dimension);
    this.vi.heap.copyOut(point.address, this.shown);
    return (
      onIteration({ iteration: this.count, x: this.shown, residual, step, evaluations: this.evaluations }) !== false
    );
  }
}
