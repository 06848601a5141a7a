import type { Inequality, Iterate } from "./inequality.js";

/** Halving a step this often brings it below rounding. */
const MAX_HALVINGS = 60;

/** The current iterate and the best so far. Three buffers take turns, so that nothing is copied to keep the best. */
export class Trajectory {
  current: Iterate;
  best: Iterate;
  /** Where a method builds its next iterate. */
  next: Iterate;
  private readonly iterates: readonly Iterate[];

  constructor(private readonly vi: Inequality) {
    this.iterates = [vi.iterate(), vi.iterate(), vi.iterate()];
    [this.current, this.best, this.next] = this.iterates;
  }

  /** Evaluates `next`. Where F is not finite, it takes the step back by halves. False if no shorter step helps. */
  evaluateNext(): boolean {
    const { vi, current, next } = this;
    for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
      if (vi.evaluate(next)) return halvings === 0 || this.stepLength() > 0;
      if (Number.isNaN(vi.largest(next.point))) return false;
      vi.combine(0.5, current.point, 0.5, next.point, next.point);
      vi.project(next.point);
    }
    return false;
  }

  stepLength(): number {
    return this.vi.kernel.distance(this.vi.size, this.current.point.address, this.next.point.address);
  }

  /** Makes `next` the current iterate. */
  advance(isFirst = false): void {
    const { iterates, next } = this;
    this.current = next;
    if (isFirst || next.residual < this.best.residual) this.best = next;
    let spare = 0;
    while (iterates[spare] === next || iterates[spare] === this.best) spare++;
    this.next = iterates[spare];
  }
}

export function copyIterate(from: Iterate, to: Iterate): void {
  to.point.copyFrom(from.point);
  to.value.copyFrom(from.value);
  to.residual = from.residual;
  to.spread = from.spread;
  to.stage = from.stage;
}
