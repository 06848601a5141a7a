// Stages in turn: each takes over when the one before it has ended.

import { isPast } from "../base/deadline.js";
import type { Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";
import type { Context, Progress, Stage, StageKind } from "./stage.js";

export class Round {
  /** What the stage at which it has halted would cost. */
  price = 0;
  #stage?: Stage;
  #done = 0;

  constructor(
    private readonly context: Context,
    private readonly stages: readonly StageKind[],
  ) {}

  get isOver(): boolean {
    return this.#done === this.stages.length;
  }

  get isBetweenStages(): boolean {
    return !this.#stage;
  }

  reset(): void {
    this.#stage = undefined;
    this.#done = this.price = 0;
  }

  /** Begins the next stage that can serve. False if none is left, or if it costs more than the budget. */
  advance(from: Iterate, budget: number): boolean {
    for (; !this.isOver; this.#done++) {
      if (isPast(this.context.vi.deadline)) continue;
      const stage = this.context.once(this.stages[this.#done].make);
      copyIterate(from, this.context.work);
      this.price = stage.begin(budget);
      if (this.price === Infinity) continue;
      if (this.price > budget) return false;
      this.#stage = stage;
      return true;
    }
    return false;
  }

  /** If it moves, the trajectory's `next` is the new iterate. */
  step(): Progress {
    const { work, trajectory, waypoints } = this.context;
    let progress = (this.#stage as Stage).step();
    work.stage = this.stages[this.#done].name;
    if (progress === "moved" && !waypoints.pass(work)) progress = "ended";
    if (progress === "moved") copyIterate(work, trajectory.next);
    else {
      this.#stage = undefined;
      this.#done++;
    }
    return progress;
  }
}
