// Stages in turn: each takes over when the one before it has ended.

import { isPast } from "../base/deadline.js";
import type { Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";
import type { Outcome } from "../methods/method.js";
import type { Context, Stage, StageKind } from "./stage.js";

export class Round {
  /** What the stage at which it has halted would cost. */
  price = 0;
  private stage?: Stage;
  private kinds: readonly StageKind[] = [];
  private done = 0;
  /** The stages up to this place finish the work of another, and begin where that has left off. */
  private finishing = 0;
  private handover?: Iterate;

  constructor(private readonly context: Context) {}

  get isOver(): boolean {
    return this.done === this.kinds.length;
  }

  get isBetweenStages(): boolean {
    return !this.stage;
  }

  reset(kinds: readonly StageKind[]): this {
    this.kinds = kinds;
    this.stage = undefined;
    this.done = this.finishing = this.price = 0;
    return this;
  }

  /** Begins the next stage that can serve. False if none is left, or if it costs more than the budget. */
  advance(from: Iterate, budget: number): boolean {
    for (; !this.isOver; this.done++) {
      if (isPast(this.context.vi.deadline)) continue;
      const stage = this.context.once(this.kinds[this.done].make);
      copyIterate(this.done < this.finishing ? (this.handover as Iterate) : from, this.context.work);
      this.price = stage.begin(budget);
      if (this.price === Infinity) continue;
      if (this.price > budget) return false;
      this.stage = stage;
      return true;
    }
    return false;
  }

  /** If it moves, the trajectory's `next` is the new iterate. */
  step(): Outcome {
    const { vi, work, trajectory, checkpoints } = this.context;
    const { name, finishers = [] } = this.kinds[this.done];
    work.spread = undefined;
    const progress = (this.stage as Stage).step();
    work.stage = name;
    if (progress === "moved" && checkpoints.pass(work)) {
      copyIterate(work, trajectory.next);
      return progress;
    }
    this.endStage();
    if (progress === "near") {
      this.handover ??= vi.iterate();
      copyIterate(trajectory.current, this.handover);
      this.kinds = [...finishers, ...this.kinds.slice(this.done)];
      [this.done, this.finishing] = [0, finishers.length];
    }
    return progress === "near" || progress === "moved" ? "ended" : progress;
  }

  endStage(): void {
    if (this.stage) this.done++;
    this.stage = undefined;
  }
}
