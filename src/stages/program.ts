// The stage for one objective and its constraints. src/kernel/algorithms/program/filter.ts has the method.

import type { Node } from "../graph/node.js";
import { COST } from "../inequality/costs.js";
import { Inequality } from "../inequality/inequality.js";
import { Meter } from "../inequality/meter.js";
import type { Filter } from "../kernel/algorithms/program/filter-search.js";
import { FILTER_CAPACITY } from "../kernel/algorithms/program/filter-search.js";
import type { Region } from "../kernel/arena.js";
import { BARRIER, FILTER } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { Linearisation } from "../linear/linearisation.js";
import { SymmetricSystem } from "../linear/symmetric.js";
import type { Objectives, SmoothProgram } from "../problem/checked.js";
import { progressOf } from "./newton.js";
import type { Context, Progress, Stage } from "./stage.js";

/** The steps that a solve is expected to take. */
const STEPS = 20;
/** A selection moves this many times its condition, so that it reaches its set's edge unless it is at its kink. */
const SELECTION_REACH = 1e5;

/** A restated program has stopped after so many steps in a row below this share of the start's size, or of 1. */
const IDLE = { steps: 8, share: 1e-9 };

function layOutFilter(vi: Inequality, objective: Node, meter: Meter): Shared<Filter> {
  const { arena, size } = vi;
  const barrier = new Shared(arena, BARRIER, {
    map: vi.once(Linearisation.of)?.records.map.handle,
    symmetric: vi.once(SymmetricSystem.of).record.handle,
    objective: meter.program.body.address,
    objectiveCount: meter.program.body.count,
    objectiveValue: meter.addressOf(objective),
    ...arena.vectors(size, "lower", "upper", "weights", "step", "misses", "trialMisses", "anchor"),
    ...arena.lists(2 * size, "owners"),
    ...arena.vectors(2 * size, "signs", "bounds", "gaps", "duals", "gapSteps", "dualSteps", "trialGaps"),
  });
  return new Shared(arena, FILTER, { barrier: barrier.handle, pairs: arena.reserve(16 * FILTER_CAPACITY) });
}

export class ProgramStage implements Stage {
  private readonly program: SmoothProgram;
  /** The problem that the method sees, which may be the user's own. */
  private readonly smooth: Inequality;
  private readonly objective: Meter;
  private readonly forth?: Meter;
  private readonly back?: Meter;
  private filter?: Shared<Filter>;
  /** The point one step ago, and the steps in a row that have hardly moved it. */
  private readonly last: Region;
  private idleSteps = 0;

  constructor(private readonly context: Context) {
    const { vi } = context;
    const { layout, arena, lifting, problem } = vi;
    this.program = (problem.objectives as Required<Objectives>).program();
    const { objective, restated } = this.program;
    this.smooth = restated ? new Inequality(restated.problem, arena, layout) : vi;
    this.last = this.smooth.vector();
    this.objective = new Meter(layout, lifting.graph, [objective]);
    this.forth = restated && new Meter(layout, lifting.graph, [restated.forth]);
    this.back = restated && new Meter(layout, lifting.graph, [restated.back]);
  }

  begin(budget: number): number {
    const smooth = this.smooth;
    const linearisation = smooth.once(Linearisation.of);
    if (!linearisation) return Infinity;
    this.enter();
    this.idleSteps = 0;
    this.last.values.fill(NaN);
    const cost =
      STEPS * (COST.newtonEntry * linearisation.entries + smooth.once(SymmetricSystem.of).order(budget / STEPS));
    if (cost > budget || cost === Infinity) return cost;
    this.filter ??= layOutFilter(smooth, this.program.objective, this.objective);
    this.objective.refresh();
    return smooth.kernel.beginFilter(this.filter.handle, this.context.startKind === "lower") ? cost : Infinity;
  }

  step(): Progress {
    const smooth = this.smooth;
    // What is left then is to find the selections.
    if (this.back && (smooth.work.residual <= smooth.shared.get("aim") || this.hasStopped())) return "near";
    const progress = progressOf(smooth.kernel.stepFilter(this.filter?.handle as Filter), smooth);
    return progress === "moved" && this.back && !this.leave(this.back) ? "ended" : progress;
  }

  /** At the tip of a norm, the restated constraint has no gradient, so its residual need not fall though x has arrived. */
  private hasStopped(): boolean {
    const { vi, checkpoints } = this.context;
    const { point } = this.smooth.work;
    const move = vi.kernel.distance(this.smooth.lifting.dimension, point.address, this.last.address);
    this.last.copyFrom(point);
    this.idleSteps = move <= IDLE.share * Math.max(vi.largest(checkpoints.start.point), 1) ? this.idleSteps + 1 : 0;
    return this.idleSteps >= IDLE.steps;
  }

  /** Gives a restated program the present numbers, and the variables of `work` as its start. */
  private enter(): void {
    const { vi, work } = this.context;
    const { restated } = this.program;
    const smooth = this.smooth;
    if (!restated) return;
    restated.refresh();
    vi.layout.overwrite(restated.scalars);
    smooth.shared.set({ revision: vi.revision, tolerance: vi.shared.get("tolerance"), aim: vi.shared.get("aim") });
    smooth.begin(smooth.work, vi.deadline);
    this.back?.refresh();
    smooth.work.point.values.set((this.forth as Meter).refresh().measure(work.point.address).values(restated.forth));
    smooth.work.residual = Infinity;
  }

  /** Makes `work` of the restated program's point. */
  private leave(back: Meter): boolean {
    const { vi, work } = this.context;
    const known = back
      .measure(this.smooth.work.point.address)
      .values(this.program.restated?.back as Node)
      .slice();
    const { start } = vi.problem;
    work.point.values.set(known.map((entry, i) => (Number.isNaN(entry) ? start[i] : entry)));
    vi.complete(work.point);
    if (!vi.evaluate(work) || !known.includes(NaN)) return work.residual < Infinity;
    const [point, value] = [work.point.values, work.value.values];
    for (let i = 0; i < known.length; i++) if (Number.isNaN(known[i])) point[i] -= SELECTION_REACH * value[i];
    vi.project(work.point);
    return vi.evaluate(work);
  }
}
