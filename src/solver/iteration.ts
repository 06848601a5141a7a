// The outer loop, the same for every method: it owns stopping, callbacks and the final check.
import { isPast } from "../kernel/clock.js";
import { METHOD_BY_NAME } from "../methods/index.js";
import type { Stepper } from "../methods/method.js";
import { copyOut } from "../model/callbacks.js";
import type { Iterate, Model } from "../model/model.js";
import { Trajectory } from "../model/trajectory.js";
import { ProblemError } from "../problem/error.js";
import type { CheckedOptions } from "../problem/options.js";
import { DriftWatch } from "./drift.js";
import type { Ending } from "./messages.js";
import { RoundingFloor } from "./rounding.js";

/** Iterates have diverged once they are this many times the size of the start, or of 1. */
const DIVERGENCE = 1e40;

/** A solve has stalled after this many steps of a few roundings each, with no better residual between them. */
const MAX_IDLE_STEPS = 200;
const IDLE_STEP = 16 * Number.EPSILON;

export class Iteration {
  readonly trajectory: Trajectory;
  readonly stepper: Stepper;
  /** Of the last run. */
  count = 0;
  certificate?: Float64Array;
  private readonly floor: RoundingFloor;
  private readonly watch: DriftWatch;
  /** The copy of x that `onIteration` is shown. */
  private shown?: Float64Array;
  /** Whether rounding alone has kept an iterate from being an answer. */
  private metRounding = false;

  constructor(
    private readonly model: Model,
    private readonly options: CheckedOptions,
  ) {
    this.trajectory = new Trajectory(model);
    this.stepper = METHOD_BY_NAME[options.method](model, this.trajectory, options);
    this.floor = new RoundingFloor(model);
    this.watch = new DriftWatch(model, options.tolerance);
  }

  /** Solves the model's present problem. The answer, or the best point met, is then the trajectory's `best`. */
  run(deadline: number): Ending {
    const { model, trajectory, options } = this;
    const start = trajectory.next;
    this.count = 0;
    this.certificate = undefined;
    this.metRounding = false;
    model.begin(start.point, deadline);
    const size = model.largest(start.point);
    if (Number.isNaN(size)) {
      throw new ProblemError(
        "set",
        "found a projection of the start that is not finite, expected `project` to write every entry of `out`",
      );
    }
    const isDefined = model.evaluate(start);
    this.check(start);
    trajectory.advance(true);
    if (!isDefined) return "not-finite-at-start";

    this.stepper.reset();
    this.watch.reset();
    const ending = this.iterate(DIVERGENCE * Math.max(size, 1));
    if (ending === "solved") return ending;
    const { best } = trajectory;
    best.residual = Math.max(best.residual, this.floor.at(best));
    const isLate = (ending === "stalled" || ending === "not-finite") && isPast(deadline);
    return isLate
      ? "time-limit"
      : ending === "stalled" && this.metRounding && options.tolerance > 0
        ? "rounding"
        : ending;
  }

  private iterate(sizeLimit: number): Ending {
    const { model, trajectory, options } = this;
    let step = 0;
    let idleSteps = 0;
    for (;;) {
      const { current, next } = trajectory;
      const goesOn = this.report(current, step);
      if (current.residual <= options.tolerance) return "solved";
      if (!goesOn || options.signal?.aborted) return "aborted";
      if (this.count >= options.maxIterations) return "iteration-limit";
      if (isPast(model.deadline)) return "time-limit";
      if (idleSteps >= MAX_IDLE_STEPS) return "stalled";

      const outcome = this.stepper.step();
      if (outcome !== "moved") return outcome;
      this.check(next);
      const size = model.largest(next.point);
      const proof = next.residual > options.tolerance ? this.watch.look(this.count, current, next, size) : undefined;
      if (proof) {
        this.certificate = proof.certificate;
        return proof.status;
      }
      if (size > sizeLimit && next.residual > options.tolerance) return "diverged";

      const improves = next.residual < trajectory.best.residual;
      step = improves && !options.onIteration ? 0 : trajectory.stepLength();
      idleSteps = improves ? 0 : idleSteps + Number(step <= IDLE_STEP * size * Math.sqrt(model.size));
      trajectory.advance();
      this.count++;
    }
  }

  /** The final check. The residual is the contract's already, taken at this very point; here rounding has its say. */
  private check(iterate: Iterate): void {
    if (iterate.residual > this.options.tolerance) return;
    iterate.residual = Math.max(iterate.residual, this.floor.at(iterate));
    this.metRounding ||= iterate.residual > this.options.tolerance;
  }

  private report({ point, residual }: Iterate, step: number): boolean {
    const { onIteration } = this.options;
    if (!onIteration) return true;
    this.shown ??= new Float64Array(this.model.lifting.dimension);
    copyOut(this.model.heap.numbers, point.address, this.shown);
    return (
      onIteration({ iteration: this.count, x: this.shown, residual, step, evaluations: this.model.evaluations }) !==
      false
    );
  }
}
