// The stages that step on the normal map.

import { COST } from "../inequality/costs.js";
import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { NormalMap } from "../kernel/algorithms/newton/normal-map.js";
import { Stepped } from "../kernel/algorithms/newton/normal-map.js";
import type { RunRecord } from "../kernel/algorithms/run.js";
import { DAMPED, PATH } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { Linearisation } from "../linear/linearisation.js";
import { Settler } from "./settler.js";
import type { Context, Progress, Stage } from "./stage.js";

/** A way of stepping: the kernel's functions, on its own record. */
interface Steps {
  begin(): void;
  step(): Stepped;
  run?(run: RunRecord): void;
}

/** What a step on the normal map's point means for the inequality's `work`. */
export function progressOf(stepped: Stepped, vi: Inequality): Progress {
  if (stepped !== Stepped.moved)
    return stepped === Stepped.done ? "near" : stepped === Stepped.endless ? "endless" : "ended";
  vi.work.residual = (vi.once(Linearisation.of) as Linearisation).records.map.get("residual");
  return "moved";
}

export class NewtonStage implements Stage {
  private readonly linearisation?: Linearisation;
  private steps?: Steps;

  constructor(
    private readonly context: Context,
    private readonly layOut: (vi: Inequality, map: NormalMap) => Steps,
  ) {
    this.linearisation = context.vi.once(Linearisation.of);
  }

  begin(budget: number): number {
    const { linearisation } = this;
    if (!linearisation) return Infinity;
    const least = COST.newtonSteps * linearisation.leastStepCost;
    if (least > budget || least === Infinity) return least;
    linearisation.linearise();
    this.stepsOn(linearisation).begin();
    return least + COST.newtonSteps * linearisation.order((budget - least) / COST.newtonSteps);
  }

  step(): Progress {
    const linearisation = this.linearisation as Linearisation;
    return progressOf(linearisation.inOrder(this.stepsOn(linearisation).step), this.context.vi);
  }

  run(run: Run): boolean {
    const steps = this.linearisation?.isSmall ? this.stepsOn(this.linearisation) : undefined;
    steps?.run?.(run.record.handle);
    return steps?.run !== undefined;
  }

  private stepsOn({ records }: Linearisation): Steps {
    this.steps ??= this.layOut(this.context.vi, records.map.handle);
    return this.steps;
  }
}

export function dampedSteps(vi: Inequality, map: NormalMap): Steps {
  const { kernel, arena, structure } = vi;
  const { handle } = new Shared(
    arena,
    DAMPED,
    structure.isAffine ? { map } : { map, settling: vi.once(Settler.of).record },
  );
  return {
    begin: () => kernel.beginDamped(handle),
    step: () => kernel.stepDamped(handle),
    run: (run) => kernel.runDamped(handle, run),
  };
}

export function pathSteps({ kernel, arena }: Inequality, map: NormalMap): Steps {
  const { handle } = new Shared(arena, PATH, { map });
  return { begin: () => kernel.beginPath(handle), step: () => kernel.stepPath(handle) };
}
