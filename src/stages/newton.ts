// The stages that step on the normal map.

import { COST } from "../inequality/costs.js";
import type { Run } from "../inequality/run.js";
import type { NormalMap } from "../kernel/algorithms/newton/normal-map.js";
import { Stepped } from "../kernel/algorithms/newton/normal-map.js";
import type { RunRecord } from "../kernel/algorithms/run.js";
import type { Arena } from "../kernel/arena.js";
import { DAMPED, PATH } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { Linearisation } from "../linear/linearisation.js";
import type { Context, Progress, Stage } from "./stage.js";

/** A way of stepping: the kernel's functions, on its own record. */
interface Steps {
  begin(): void;
  step(): Stepped;
  run?(run: RunRecord): void;
}

export class NewtonStage implements Stage {
  private readonly linearisation?: Linearisation;
  private steps?: Steps;

  constructor(
    private readonly context: Context,
    private readonly layOut: (arena: Arena, map: NormalMap) => Steps,
  ) {
    this.linearisation = context.once(Linearisation.of);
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
    if (linearisation.inOrder(this.stepsOn(linearisation).step) !== Stepped.moved) return "ended";
    this.context.work.residual = linearisation.records.map.get("residual");
    return "moved";
  }

  run(run: Run): boolean {
    const steps = this.linearisation?.isSmall ? this.stepsOn(this.linearisation) : undefined;
    steps?.run?.(run.load(this.context.work));
    return steps?.run !== undefined;
  }

  private stepsOn({ records }: Linearisation): Steps {
    this.steps ??= this.layOut(this.context.vi.arena, records.map.handle);
    return this.steps;
  }
}

export function dampedSteps(arena: Arena, map: NormalMap): Steps {
  const { kernel } = arena;
  const { handle } = new Shared(arena, DAMPED, { map });
  return {
    begin: () => kernel.beginDamped(handle),
    step: () => kernel.stepDamped(handle),
    run: (run) => kernel.runDamped(handle, run),
  };
}

export function pathSteps(arena: Arena, map: NormalMap): Steps {
  const { kernel } = arena;
  const { handle } = new Shared(arena, PATH, { map });
  return { begin: () => kernel.beginPath(handle), step: () => kernel.stepPath(handle) };
}
