// A problem that is set up once, for the many chunks of a batch.
import { checkInput } from "../model/input.js";
import { solverFor } from "../model/solve/model-solver.js";
import type { Model } from "../model/types.js";
import { planChanges } from "../problem/changes/changes.js";
import { checkOptions, type Options } from "../problem/options.js";
import type { BatchChanges, BatchResult } from "../problem/result.js";
import type { Problem } from "../problem/types.js";
import type { Engine } from "../solver/solver.js";

/** What the chunks of a batch have in common. */
export interface Statement {
  readonly problem: Problem | Model;
  readonly options?: Options;
}

export class SetUp {
  private engine?: Engine;

  constructor(private readonly statement: Statement) {}

  /** As `solveBatch`. Every call must change the same paths, since the last instance's values stay behind. */
  solveBatch(changes: BatchChanges): BatchResult {
    const { problem, options } = this.statement;
    this.engine ??= solverFor(checkInput(problem), checkOptions(options), true);
    try {
      return this.engine.solveBatch(planChanges(this.engine.problem, changes));
    } catch (error) {
      this.release();
      throw error;
    }
  }

  /** Gives the memory back. A later batch sets the problem up again. */
  release(): void {
    this.engine?.arena.release();
    this.engine = undefined;
  }
}
