// `auto`: the direct stages that suit the problem, from the user's start, and then contraction, which has the guarantee.
// It goes by counts and estimated costs, never by a clock.

import type { Inequality, Iterate } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Trajectory } from "../inequality/trajectory.js";
import { copyIterate } from "../inequality/trajectory.js";
import { Convexity } from "../linear/convexity.js";
import type { Outcome, StartKind, Stepper } from "../methods/method.js";
import type { CheckedOptions } from "../problem/options.js";
import { Fallback } from "./fallback/fallback.js";
import { Round } from "./round.js";
import { Settler } from "./settler.js";
import type { StageKind } from "./stage.js";
import { Context } from "./stage.js";
import { inOrder } from "./table.js";

/** A stage waits for contraction to prove slow if it costs more than this many steps of that, and more than its allowance. */
const BUDGET_STEPS = 4000;
const ALLOWANCE = { usual: 1e9, manyConstraints: 5e10 };
/** After a point that has not settled, the next one to be tested must have a residual smaller by this factor. */
const TIGHTENING = 1e-3;
/** Contraction is on a slope that fades for ever once so many of its points in a row have not settled. */
const MOST_UNSETTLED = 6;

export class Auto implements Stepper {
  readonly #context: Context;
  readonly #round: Round;
  #fallback?: Fallback;
  #hasFallenBack = false;
  /** Whether the next step, or the last one, is to a point that has settled; or whether the last test has failed. */
  #settling?: "arriving" | "arrived" | "failed";
  #unsettled = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    options: CheckedOptions,
    private readonly stages: readonly StageKind[],
  ) {
    this.#context = new Context(vi, trajectory, options);
    this.#round = new Round(this.#context);
  }

  reset(start: StartKind = "given"): void {
    const context = this.#context;
    const { trajectory } = this;
    context.startKind = start;
    context.waypoints.begin(trajectory.current);
    this.#round.reset(inOrder(this.stages, context));
    this.#hasFallenBack = false;
    this.#settling = undefined;
    this.#aimAt(context.options.tolerance);
    this.#unsettled = 0;
  }

  hasSettled(): boolean {
    const { vi } = this;
    const { current } = this.trajectory;
    if (vi.structure.isAffine || this.#settling === "arrived") return true;
    if (current.residual > vi.shared.get("aim")) return false;
    const settler = vi.once(Settler.of);
    settler.origin.copyFrom(this.#context.waypoints.start.point);
    if (settler.settles(current)) {
      this.#settling = "arriving";
      return vi.kernel.distance(vi.size, vi.work.point.address, current.point.address) === 0;
    }
    this.#settling = "failed";
    this.#aimAt(TIGHTENING * current.residual);
    return false;
  }

  step(): Outcome {
    const { vi, trajectory } = this;
    const { options, waypoints } = this.#context;
    const settling = this.#settling;
    this.#settling = settling === "arriving" ? "arrived" : undefined;
    // The test has used the room of the stage that was under way.
    if (settling) this.#round.endStage();
    if (settling) this.#fallback?.endExcursion();
    if (settling === "arriving") {
      copyIterate(vi.work, trajectory.next);
      return "moved";
    }
    if (trajectory.current.residual > options.tolerance) {
      this.#aimAt(options.tolerance);
      this.#unsettled = 0;
    }
    // From here on only contraction's own steps lead away from the start, so that its guarantee holds.
    const wasTrusting = settling === "failed" && waypoints.distrust();
    if (!this.#hasFallenBack) return this.#stepDirectly();
    if (wasTrusting) return this.#fallBack(waypoints.start);
    if (settling === "failed" && ++this.#unsettled === MOST_UNSETTLED) return "fading";
    const outcome = (this.#fallback as Fallback).step();
    return outcome === "stalled" && trajectory.current.residual <= options.tolerance ? "fading" : outcome;
  }

  /** Gives the open instances to each stage in turn, until one has no way to take them in the kernel. */
  run(run: Run): void {
    if (!this.vi.once(Convexity.of).holdsThroughout(run)) return;
    for (const { make } of this.stages) if (!(run.hasOpenInstances() && this.#context.once(make).run?.(run))) return;
  }

  #aimAt(aim: number): void {
    this.vi.shared.set({ aim });
  }

  #stepDirectly(): Outcome {
    const { structure, stepCost } = this.vi;
    const { found, start } = this.#context.waypoints;
    // Where F is not affine, a smaller residual need not be nearer an answer.
    const from = structure.isAffine ? found : start;
    const budget = Math.max(
      ALLOWANCE[structure.hasManyConstraints ? "manyConstraints" : "usual"],
      BUDGET_STEPS * stepCost,
    );
    return !this.#round.isBetweenStages || this.#round.advance(from, budget)
      ? this.#round.step()
      : this.#fallBack(from);
  }

  #fallBack(from: Iterate): Outcome {
    this.#fallback ??= new Fallback(
      this.#context,
      this.stages.filter(({ isLocal }) => isLocal),
    );
    this.#hasFallenBack = true;
    const outcome = this.#fallback.begin(from, this.#round);
    return outcome === "stalled" && from.residual <= this.#context.options.tolerance ? "fading" : outcome;
  }
}
