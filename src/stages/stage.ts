// What `auto` asks of a direct method.

import { Memo } from "../base/memo.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Structure } from "../inequality/structure.js";
import type { Trajectory } from "../inequality/trajectory.js";
import type { Outcome, StartKind } from "../methods/method.js";
import type { CheckedOptions } from "../problem/options.js";
import { Checkpoints } from "./checkpoints.js";

/** What the stages of one solver have in common. */
export class Context {
  /** Where the stage at hand keeps its iterate. */
  readonly work: Iterate;
  readonly checkpoints: Checkpoints;

  startKind: StartKind = "given";
  private readonly memo = new Memo<Context>(this);

  constructor(
    readonly vi: Inequality,
    readonly trajectory: Trajectory,
    readonly options: CheckedOptions,
  ) {
    this.work = vi.work;
    this.checkpoints = new Checkpoints(vi);
  }

  /** What `make` gives. It is made when first asked for, and kept from solve to solve. */
  once<Part>(make: (context: Context) => Part): Part {
    return this.memo.of(make);
  }
}

/** "moved" means that `work` is a new, evaluated iterate. Anything else ends the stage, and after "near" its finishers go on. */
export type Progress = Exclude<Outcome, "stalled" | "not-finite"> | "near";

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

/** The stages of an entry. `varineq/core` has fewer than the main one. */
export interface Repertoire {
  readonly stages: readonly StageKind[];
  /** It has a run before the stages do, and tells whether they may take the rest with no audit of their answers. */
  readonly openRun?: (run: Run) => boolean;
}

export interface StageKind {
  /** What a result's `stage` says. */
  readonly name: string;
  /** Whether its success depends on where it begins, so that it is worth another try from elsewhere. */
  readonly isLocal?: boolean;
  /** Whether it takes over from contraction when that is held up by a jump of F. */
  readonly crossesJumps?: boolean;
  /** The stages that it goes before in this solve, though the table has it after them. */
  readonly overtakes?: (context: Context, other: StageKind) => boolean;
  readonly finishers?: readonly StageKind[];
  readonly suits: (structure: Structure, vi: Inequality) => boolean;
  readonly make: (context: Context) => Stage;
}
