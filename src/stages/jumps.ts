// Whether a jump of F is what holds contraction back. It looks only once the residual has ceased to halve, and
// each look doubles the wait for the next, so a smooth map pays a few evaluations in a slow solve and none in a quick one.

import type { Inequality, Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";
import type { Context } from "./stage.js";

/** The evaluations in which the residual may first fail to halve: a small share of what cutting planes take. */
const FIRST_WAIT = { least: 30, byVariable: 2 };

/** A step from this share of the size of x is lengthened by this factor at a time. */
const SHORTEST = 1e-9;
const LENGTHENING = 16;
const MAX_LENGTHENINGS = 10;
/** Changes of F, as shares of the residual: one that is large, and one that is more than rounding. */
const CHANGE = { telling: 0.25, least: 1e-4 };

/** The step is then halved so often. A smooth change halves with it, and is known by falling faster than this. */
const HALVINGS = 24;
const SMOOTH_DECAY = 0.6;
/** What is left of the change across a jump. Less is left at a cusp, and more at a pole. */
const JUMP_SHARE = { least: 0.01, most: 10 };
/** A path misses the apex of a norm. That kink shows in a step that has shrunk by this factor since an earlier look. */
const STEEPENING = 200;
/** Nothing counts as a jump if F has grown by this factor since the residual was falling: elements cancel across a pole too. */
const POLE_GROWTH = 100;
/** An oracle has no other stage. So it needs no sign of a jump once one halving takes longer than the cuts would in all. */
const longestHalving = (n: number): number => 100 + n * Math.max(60, n);

export class JumpWatch {
  /** The looks that have met a jump since the residual last halved. */
  jumps = 0;
  private wait = 0;
  private lookAt = 0;
  private milestone = Infinity;
  /** The longest step of those looks. */
  private longest = 0;
  /** The evaluations by then, and the largest value at any halving. */
  private halvedAt = 0;
  private size = 0;
  private ends?: Iterate[];

  private constructor(private readonly vi: Inequality) {}

  static of({ vi }: Context): JumpWatch {
    return new JumpWatch(vi);
  }

  reset(): void {
    this.jumps = this.size = 0;
    this.milestone = Infinity;
    this.wait = FIRST_WAIT.least + FIRST_WAIT.byVariable * this.vi.lifting.dimension;
  }

  /** To be shown each iterate of contraction, and told if no step could be taken from it. */
  seesJump(iterate: Iterate, isStuck: boolean): boolean {
    const { vi } = this;
    if (iterate.residual < this.milestone / 2) {
      this.milestone = iterate.residual;
      this.halvedAt = vi.evaluations;
      this.lookAt = vi.evaluations + this.wait;
      this.size = Math.max(this.size, vi.largest(iterate.value));
      this.jumps = this.longest = 0;
    }
    const isSlow = this.jumps === 0 && vi.evaluations > this.halvedAt + longestHalving(vi.lifting.dimension);
    const needsNoSign = (isStuck || isSlow) && vi.problem.operator.type === "oracle";
    if (!(isStuck || needsNoSign || vi.evaluations >= this.lookAt)) return false;
    if (vi.largest(iterate.value) > POLE_GROWTH * this.size) return false;
    this.wait *= 2;
    this.lookAt = vi.evaluations + this.wait;
    const isJump = needsNoSign || this.jumpsAhead(iterate);
    this.jumps += Number(isJump);
    return isJump;
  }

  /** Puts P(x − step · u) into `end`. False if F is not finite there. */
  private reach(from: Iterate, step: number, end: Iterate): boolean {
    this.vi.projectStep(from.point, step, from.value, end.point);
    return this.vi.evaluate(end);
  }

  private change(a: Iterate, b: Iterate): number {
    return this.vi.kernel.distance(this.vi.size, a.value.address, b.value.address);
  }

  /** The first step over which F changes by much, or after which its change ceases to grow with the step. 0 if there is none. */
  private tellingStep(from: Iterate, end: Iterate): number {
    let step = (SHORTEST * Math.max(this.vi.largest(from.point), 1)) / from.residual;
    for (let k = 0, last = 0; k < MAX_LENGTHENINGS && this.reach(from, step, end); k++, step *= LENGTHENING) {
      const share = this.change(from, end) / from.residual;
      if (share > CHANGE.telling || (last > CHANGE.least && share < Math.sqrt(LENGTHENING) * last)) return step;
      last = share;
    }
    return 0;
  }

  /** Bisects such a step, and keeps the half on which F changes more. */
  private jumpsAhead(from: Iterate): boolean {
    const { vi } = this;
    this.ends ??= [vi.iterate(), vi.iterate(), vi.iterate()];
    let [near, middle, far] = this.ends;
    let step = this.tellingStep(from, far);
    if (step === 0) return false;
    if (STEEPENING * step * from.residual < this.longest) return true;
    this.longest = Math.max(this.longest, step * from.residual);

    copyIterate(from, near);
    const whole = this.change(near, far);
    for (let k = 1, first = 0; k <= HALVINGS; k++) {
      step /= 2;
      if (!this.reach(from, first + step, middle)) return false;
      if (this.change(near, middle) > this.change(middle, far)) [middle, far] = [far, middle];
      else [near, middle, first] = [middle, near, first + step];
      if (!(this.change(near, far) > Math.max(SMOOTH_DECAY ** k, JUMP_SHARE.least) * whole)) return false;
    }
    return this.change(near, far) < JUMP_SHARE.most * whole;
  }
}
