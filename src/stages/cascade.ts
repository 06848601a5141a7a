// The direct stages that suit the problem, each from the start, and then contraction, which has the guarantee.
// It goes by counts and estimated costs, never by a clock.

import type { Run } from "../inequality/run.js";
import { Convexity } from "../linear/convexity.js";
import type { Outcome, StartKind } from "../methods/method.js";
import { Fallback } from "./fallback/fallback.js";
import { JumpWatch } from "./jumps.js";
import { Round } from "./round.js";
import type { Context, StageKind } from "./stage.js";
import { inOrder } from "./table.js";

/** A stage waits for contraction to prove slow if it costs more than this many steps of that, and more than its allowance. */
const BUDGET_STEPS = 4000;
const ALLOWANCE = { usual: 1e9, manyConstraints: 5e10 };

export class Cascade {
  private readonly round: Round;
  private fallback?: Fallback;
  /** Whether contraction is under way, or is to begin again at the next step. */
  private phase: "direct" | "contracting" | "returning" = "direct";

  constructor(
    private readonly context: Context,
    private readonly stages: readonly StageKind[],
  ) {
    this.round = new Round(context);
  }

  get isContracting(): boolean {
    return this.phase === "contracting";
  }

  reset(start: StartKind): void {
    const { context } = this;
    context.startKind = start;
    context.checkpoints.begin(context.trajectory.current);
    if (context.vi.lifting.callback) context.once(JumpWatch.of).reset();
    this.round.reset(inOrder(this.stages, context));
    this.phase = "direct";
  }

  step(): Outcome {
    if (this.phase === "contracting") return (this.fallback as Fallback).step();
    const { structure, stepCost } = this.context.vi;
    const { found, start } = this.context.checkpoints;
    // Where F is not affine, a smaller residual need not be nearer an answer.
    const from = structure.isAffine ? found : start;
    const budget = Math.max(
      ALLOWANCE[structure.hasManyConstraints ? "manyConstraints" : "usual"],
      BUDGET_STEPS * stepCost,
    );
    if (this.phase === "direct" && (!this.round.isBetweenStages || this.round.advance(from, budget)))
      return this.round.step();
    this.fallback ??= new Fallback(this.context, this.stages);
    this.phase = "contracting";
    return this.fallback.begin(from, this.round);
  }

  /** Ends the stage or the excursion that is under way, whose room has been put to another use. */
  interrupt(): void {
    this.round.endStage();
    this.fallback?.endExcursion();
  }

  /** A small residual has misled. From now on only contraction's own steps lead away from the start, so that its guarantee holds. */
  distrust(): void {
    if (this.context.checkpoints.distrust() && this.phase === "contracting") this.phase = "returning";
  }

  /** Gives the open instances to each stage in turn, until one has no way to take them in the kernel. */
  run(run: Run): void {
    if (!this.context.vi.once(Convexity.of).holdsThroughout(run)) return;
    for (const { make } of this.stages) if (!(run.hasOpenInstances() && this.context.once(make).run?.(run))) return;
  }
}
