import type { Inequality } from "../inequality/inequality.js";
import type { Trajectory } from "../inequality/trajectory.js";
import { SearchFailure } from "../kernel/records.js";
import type { CheckedOptions } from "../problem/options.js";

/** "moved" means that the trajectory's `next` is evaluated and ready to become current. */
export type Outcome = "moved" | "stalled" | "not-finite";

/** A method is a state and a step. The solver owns the loop, and stopping. */
export interface Stepper {
  /** Forgets the last solve. The trajectory stands at the start. */
  reset(): void;
  step(): Outcome;
}

export type Method = (vi: Inequality, trajectory: Trajectory, options: CheckedOptions) => Stepper;

export function outcomeOfFailure(failure: SearchFailure): Outcome {
  return failure === SearchFailure.notFinite ? "not-finite" : "stalled";
}

/** Ends a step whose point has been put into `next`. */
export function arrive(trajectory: Trajectory): Outcome {
  return trajectory.evaluateNext() ? "moved" : "not-finite";
}
