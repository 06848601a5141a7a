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

/** A stage waits for contraction to prove slow if it costs more than this many steps of that, and more than its allowance. */
const BUDGET_STEPS = 4000;
const ALLOWANCE = { usual: 1e9, manyConstraints: 5e10 };

export class Auto implements Stepper {
  readonly #context: Context;
  readonly #stages: readonly StageKind[];
  private readonly round: Round;
  #fallback?: Fallback;
  #hasFallenBack = false;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    options: CheckedOptions,
    stages: readonly StageKind[],
  ) {
    this.#context = new Context(vi, trajectory, options);
    this.#stages = stages;
    this.round = new Round(this.#context, this.#stages);
  }

  reset(): void {
    this.#context.waypoints.reset();
    this.#context.waypoints.leave(this.trajectory.current);
    this.round.reset();
    this.#hasFallenBack = false;
  }

  step(): Outcome {
    const { vi, round } = this;
    const { found, home } = this.#context.waypoints;
    if (this.#hasFallenBack) return (this.#fallback as Fallback).step();
    // Where F is not affine, a smaller residual need not be nearer an answer.
    const from = vi.structure.isAffine ? found : home;
    if (!round.isBetweenStages || round.advance(from, this.#budget())) return round.step();
    this.#fallback ??= new Fallback(
      this.#context,
      this.#stages.filter(({ isLocal }) => isLocal),
    );
    this.#hasFallenBack = true;
    return this.#fallback.begin(from, round);
  }

  #budget(): number {
    const { structure, stepCost } = this.vi;
    return Math.max(ALLOWANCE[structure.hasManyConstraints ? "manyConstraints" : "usual"], BUDGET_STEPS * stepCost);
  }

  /** Gives the open instances to each stage in turn, until one has no way to take them in the kernel. */
  run(run: Run): void {
    for (const { make } of this.#stages) if (!(run.hasOpenInstances() && this.#context.once(make).run?.(run))) return;
  }
}
