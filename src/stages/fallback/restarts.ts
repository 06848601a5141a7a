// Restarts from the weighted average of the trial points. On a game or another skew problem the iterates circle the
// solution, and their average is far nearer to it than any of them (Applegate, Hinder, Lu and Lubin 2023).

import type { Inequality, Iterate } from "../../inequality/inequality.js";
import type { Region } from "../../kernel/arena.js";

/** A restart needs an average whose residual is this share of that at the last restart, or less. */
const SUFFICIENT_DECAY = 0.5;

export class Restarts {
  private readonly sum: Region;
  private weight = 0;
  private residualAtRestart = Infinity;

  constructor(private readonly vi: Inequality) {
    this.sum = vi.vector();
  }

  reset(residual: number): void {
    this.sum.values.fill(0);
    this.weight = 0;
    this.residualAtRestart = residual;
  }

  /** Takes in the trial point of the last linesearch. */
  add(weight: number): void {
    this.vi.combine(1, this.sum, weight, this.vi.trialPoint, this.sum);
    this.weight += weight;
  }

  /** Puts the average into `next`, and tells whether to go on from there. */
  propose(current: Iterate, next: Iterate): boolean {
    const { vi } = this;
    if (!(this.weight > 0)) return false;
    vi.combine(1 / this.weight, this.sum, 0, this.sum, next.point);
    vi.project(next.point);
    vi.evaluate(next);
    const least = Math.min(next.residual, current.residual);
    if (least > SUFFICIENT_DECAY * this.residualAtRestart) return false;
    this.reset(least);
    return next.residual < current.residual;
  }
}
