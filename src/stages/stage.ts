// What `auto` asks of a direct method.
import type { Inequality, Iterate } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Structure } from "../inequality/structure.js";
import type { Trajectory } from "../inequality/trajectory.js";
import type { Outcome } from "../methods/method.js";
import type { CheckedOptions } from "../problem/options.js";
import { Waypoints } from "./waypoints.js";

/** What the stages of one solver have in common. */
export class Context {
  /** Where the stage at hand keeps its iterate. */
  readonly work: Iterate;
  readonly waypoints: Waypoints;

  readonly #parts = new Map<unknown, unknown>();

  constructor(
    readonly vi: Inequality,
    readonly trajectory: Trajectory,
    readonly options: CheckedOptions,
  ) {
    this.work = vi.iterate();
    this.waypoints = new Waypoints(vi);
  }

  /** What `make` gives. It is made when first asked for, and kept from solve to solve. */
  once<Part>(make: (context: Context) => Part): Part {
    if (!this.#parts.has(make)) this.#parts.set(make, make(this));
    return this.#parts.get(make) as Part;
  }
}

/** "moved" means that `work` is a new, evaluated iterate. Anything else ends the stage. */
export type Progress = Exclude<Outcome, "stalled" | "not-finite">;

/**
 * A stage has no guarantee, and its steps depend only on the problem's present numbers and on where it begins. What it
 * works out from the matrices alone it may keep for as long as `vi.revision` stays the same.
 */
export interface Stage {
  /** Begins at `work`. Returns its estimated cost, or Infinity if it cannot serve. It has begun only if that is within the budget. */
  begin(budget: number): number;
  step(): Progress;
  /** Takes the open instances of a run through the same steps in one call of the kernel. False if it cannot. */
  run?(run: Run): boolean;
}

export interface StageKind {
  /** What a result's `stage` says. */
  readonly name: string;
  /** Whether its success depends on where it begins, so that it is worth another try from elsewhere. */
  readonly isLocal?: boolean;
  readonly suits: (structure: Structure, vi: Inequality) => boolean;
  readonly make: (context: Context) => Stage;
}
