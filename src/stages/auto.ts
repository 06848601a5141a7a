// `auto`: the direct stages that suit the problem, from the user's start, and then contraction, which has the guarantee.
// It goes by counts and estimated costs, never by a clock.
import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Trajectory } from "../inequality/trajectory.js";
import type { Outcome, Stepper } from "../methods/method.js";
import type { CheckedOptions } from "../problem/options.js";
import { Fallback } from "./fallback/fallback.js";
import { Round } from "./round.js";
import { Context, type StageKind } from "./stage.js";
import { STAGES } from "./table.js";

/** A stage that costs more than this, and more than this many contraction steps, waits for contraction to prove slow. */
const LEAST_BUDGET = 1e9;
const BUDGET_STEPS = 4000;
/** With many constraints it nearly always does, so there a stage may cost this much. */
const CONSTRAINED_BUDGET = 5e10;

export class Auto implements Stepper {
  private readonly context: Context;
  private readonly stages: StageKind["make"][];
  private readonly round: Round;
  private readonly budget: number;
  private fallback?: Fallback;
  private hasFallenBack = false;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    options: CheckedOptions,
  ) {
    this.context = new Context(vi, trajectory, options);
    this.stages = STAGES.filter(({ suits }) => suits(vi.structure, vi)).map(({ make }) => make);
    this.round = new Round(this.context, this.stages);
    this.budget = Math.max(
      vi.structure.hasManyConstraints ? CONSTRAINED_BUDGET : LEAST_BUDGET,
      BUDGET_STEPS * vi.stepCost,
    );
  }

  reset(): void {
    this.context.waypoints.reset();
    this.context.waypoints.leave(this.trajectory.current);
    this.round.reset();
    this.hasFallenBack = false;
  }

  step(): Outcome {
    const { vi, round } = this;
    const { found, home } = this.context.waypoints;
    if (this.hasFallenBack) return (this.fallback as Fallback).step();
    // Where F is not affine, a smaller residual need not be nearer an answer.
    const from = vi.structure.isAffine ? found : home;
    if (!round.isBetweenStages || round.advance(from, this.budget)) return round.step();
    this.fallback ??= new Fallback(this.context);
    this.hasFallenBack = true;
    return this.fallback.begin(from, round);
  }

  /** Gives the open instances to each stage in turn, until one has no way to take them in the kernel. */
  run(run: Run): void {
    for (const make of this.stages) if (!(run.hasOpenInstances() && this.context.once(make).run?.(run))) return;
  }
}
