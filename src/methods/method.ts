import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Trajectory } from "../inequality/trajectory.js";
import { SearchFailure } from "../kernel/records.js";
import type { CheckedOptions } from "../problem/options.js";

/** What may be a certificate: a weight for each row, or a direction in a C that is known not to be empty. */
export interface Witness {
  readonly status: "infeasible" | "no-solution";
  readonly vector: Float64Array;
}

/**
 * "moved" means that the trajectory's `next` is evaluated and ready to become current. After a witness, or the end of
 * one of its stages, a method can go on. A stage ends exactly if only rounding can be wrong with its last point.
 */
export type Outcome =
  "moved" | "stalled" | "not-finite" | "diverged" | "fading" | "endless" | "ended" | "ended-exactly" | Witness;

/** The user's start; that of a solve without one; or a point of lower objective, beside one at which the conditions hold. */
export type StartKind = "given" | "cold" | "lower";

/** A method is a state and a step. The solver owns the loop, and stopping. */
export interface Stepper {
  /** Forgets the last solve. The trajectory stands at the start. */
  reset(start?: StartKind): void;
  step(): Outcome;
  /** How far the last step moved, for a method whose own iterates are not the trajectory's. */
  readonly stride?: number;
  /** Whether the current iterate, whose residual is within the tolerance, is an answer. If not, the steps go on. */
  hasSettled?(hasStopped: boolean): boolean;
  /** Solves what it can of a chunk of a batch inside the kernel. */
  run?(run: Run): void;
}

export type Method = (vi: Inequality, trajectory: Trajectory, options: CheckedOptions) => Stepper;

export function outcomeOfFailure(failure: SearchFailure): Outcome {
  return failure === SearchFailure.notFinite ? "not-finite" : "stalled";
}

/** Ends a step whose point has been put into `next`. */
export function arrive(trajectory: Trajectory): Outcome {
  return trajectory.evaluateNext() ? "moved" : "not-finite";
}
