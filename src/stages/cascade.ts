// The direct stages that suit the problem, each from the start, and then contraction, which has the guarantee.
// It goes by counts and estimated costs, never by a clock.

import type { Iterate } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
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
  private phase: "direct" | "cold" | "contracting" | "returning" = "direct";
  private cold?: Iterate;
  private order?: readonly StageKind[];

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
    // Only a curved map or an objective gives the start a say in the order.
    const { structure, problem } = context.vi;
    if (!this.order || !structure.isAffine || problem.objectives) this.order = inOrder(this.stages, context);
    this.round.reset(this.order);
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
    const { round } = this;
    if (this.phase === "direct" && (!round.isBetweenStages || round.advance(from, budget))) return round.step();
    if (this.phase === "direct" && round.isOver) this.beginCold();
    if (this.phase === "cold" && (!round.isBetweenStages || round.advance(this.cold as Iterate, budget)))
      return round.step();
    this.fallback ??= new Fallback(this.context, this.stages);
    this.phase = "contracting";
    return this.fallback.begin(from, this.round);
  }

  /** A start near an answer can leave the direct stages in a corner. An affine map owes nothing to it, so they try 0 too. */
  private beginCold(): void {
    const { vi, checkpoints, startKind } = this.context;
    if (!vi.structure.isAffine || vi.problem.objectives || startKind !== "given") return;
    this.cold ??= vi.iterate();
    if (!vi.beginAt(this.cold, new Float64Array(vi.lifting.dimension))) return;
    if (vi.kernel.distance(vi.size, this.cold.point.address, checkpoints.start.point.address) === 0) return;
    this.round.reset(this.stages);
    this.phase = "cold";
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
    for (const { make } of this.stages) if (!(run.hasOpenInstances() && this.context.once(make).run?.(run))) return;
  }
}
