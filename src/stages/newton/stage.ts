// The stages of Newton's method: plain, sharp with a proximal term, or smoothed.
import { COST } from "../../inequality/costs.js";
import type { Run } from "../../inequality/run.js";
import { Stepped } from "../../kernel/algorithms/newton/state.js";
import type { Context, Progress, Stage } from "../stage.js";
import { Linearisation } from "./linearisation.js";

export class NewtonStage implements Stage {
  private readonly linearisation?: Linearisation;

  /** `smoothing` is a multiple of the usual width. */
  constructor(
    private readonly context: Context,
    private readonly smoothing: number | "plain",
  ) {
    this.linearisation = context.once(Linearisation.of);
  }

  begin(budget: number): number {
    const { linearisation } = this;
    if (!linearisation) return Infinity;
    const least = COST.newtonSteps * linearisation.leastStepCost;
    if (least > budget || least === Infinity) return least;
    this.#choose(linearisation);
    linearisation.linearise();
    this.context.vi.kernel.beginNewton(linearisation.built.newton.handle);
    return (
      least +
      COST.newtonSteps *
        (linearisation.built.order?.begin(this.smoothing === "plain", (budget - least) / COST.newtonSteps) ?? 0)
    );
  }

  step(): Progress {
    const { vi, work } = this.context;
    const { newton, order } = (this.linearisation as Linearisation).built;
    let stepped = vi.kernel.stepNewton(newton.handle);
    if (stepped === Stepped.needsOrder && order?.renew()) stepped = vi.kernel.stepNewton(newton.handle);
    work.residual = newton.get("residual");
    return stepped === Stepped.moved ? "moved" : "ended";
  }

  run(run: Run): boolean {
    const { linearisation, context } = this;
    if (!linearisation?.isSmall) return false;
    this.#choose(linearisation);
    context.vi.kernel.newtonRun(linearisation.built.newton.handle, run.load(context.work));
    return true;
  }

  #choose({ built: { newton } }: Linearisation): void {
    const { smoothing } = this;
    newton.set({ isPlain: smoothing === "plain", smoothing: smoothing === "plain" ? 0 : smoothing });
  }
}
