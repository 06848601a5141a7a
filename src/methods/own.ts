// A method of the user's own. Its iterates may leave the set: the trajectory holds their projections.

import { lookAtClock } from "../base/deadline.js";
import { ProblemError } from "../base/error.js";
import { counted, describe, quoted } from "../base/messages.js";
import { largestSize } from "../base/sums.js";
import type { Inequality } from "../inequality/inequality.js";
import type { Trajectory } from "../inequality/trajectory.js";
import type { OwnMethod } from "../problem/options.js";
import { copyFinite, isList } from "../problem/validation/vectors.js";
import { arrive, type Outcome, type Stepper } from "./method.js";

/** Beyond this size a square overflows, so a method's own arithmetic cannot be blamed for a NaN. */
const LARGEST = 1e154;

/** Ends a step that has passed on what is not finite, after it was given that. */
class NotFinite extends Error {}

export class OwnStepper implements Stepper {
  stride = 0;
  /** The method's iterate, and its step. That is made afresh in each solve, so no state passes to the next. */
  private x: Float64Array = new Float64Array();
  private ownStep?: (x: Float64Array) => unknown;
  /** At other times the kernel's memory may be another solver's. */
  private isStepping = false;
  /** Whether this step has been given what is not finite. The method may still recover, with a shorter one. */
  private metNotFinite = false;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    private readonly method: OwnMethod,
  ) {}

  reset(): void {
    this.x = this.trajectory.current.point.values.slice();
    this.ownStep = undefined;
  }

  step(): Outcome {
    const { vi, trajectory } = this;
    const x = this.nextIterate();
    if (!x) return "not-finite";
    if (largestSize(x) > LARGEST) return "diverged";
    this.stride = Math.sqrt(this.x.reduce((sum, entry, i) => sum + (x[i] - entry) ** 2, 0));
    this.x = x;
    const { next } = trajectory;
    next.point.values.set(x);
    vi.project(next.point);
    if (vi.evaluate(next)) return "moved";
    // The step is taken back, and the method goes on from the shorter one.
    const outcome = arrive(trajectory);
    x.set(next.point.values);
    return outcome;
  }

  private nextIterate(): Float64Array | undefined {
    this.isStepping = true;
    this.metNotFinite = false;
    try {
      const step = this.ownStep ?? this.make();
      this.ownStep = step;
      return this.vectorOf(step(this.x.slice()), "returned from its step");
    } catch (error) {
      if (error instanceof NotFinite) return undefined;
      throw error;
    } finally {
      this.isStepping = false;
    }
  }

  private make(): (x: Float64Array) => unknown {
    const step = this.method.make({ F: (y, direction) => this.value(y, direction), project: (y) => this.project(y) });
    if (typeof step === "function") return step;
    throw this.fault(`returned from make ${describe(step)}`, "a step: a function from x to the next x");
  }

  private value(y: unknown, direction: unknown): Float64Array {
    const point = this.vectorOf(y, "passed to F");
    const way = direction === undefined ? undefined : this.vectorOf(direction, "passed to F as a direction");
    return this.given(this.vi.element(point, way));
  }

  private project(y: unknown): Float64Array {
    const point = this.vectorOf(y, "passed to project");
    const { vi } = this;
    vi.gap.values.set(point);
    vi.project(vi.gap);
    point.set(vi.gap.values);
    return this.given(point);
  }

  private given(vector: Float64Array): Float64Array {
    this.metNotFinite ||= !(largestSize(vector) <= LARGEST);
    return vector;
  }

  /** A copy of a vector that the method has handed over. A time limit ends even a step that loops for ever here. */
  private vectorOf(input: unknown, deed: string): Float64Array {
    if (!this.isStepping) throw this.fault(`${deed} a point outside its step`, "calls from make or the step alone");
    lookAtClock();
    const { size } = this.vi;
    const vector = new Float64Array(size);
    let found: string;
    if (!isList(input)) found = describe(input);
    else if (input.length !== size) found = counted(input.length, "value");
    else {
      const at = copyFinite(input, vector, 0);
      if (at < 0) return vector;
      if (this.metNotFinite) throw new NotFinite();
      found = `${describe(input[at])} at index ${at}`;
    }
    throw this.fault(`${deed} ${found}`, `${counted(size, "finite number")}, as in the x that its step is given`);
  }

  private fault(deed: string, expected: string): ProblemError {
    return new ProblemError("options.method", `found that ${quoted(this.method.name)} ${deed}, expected ${expected}`);
  }
}
