// Whether a jump of F is what holds contraction back. It looks only once the residual has ceased to halve, and
// each look doubles the wait for the next, so a smooth map pays a few evaluations in a slow solve and none in a quick one.

import type { Inequality, Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";
import type { Context } from "./stage.js";

/** The evaluations in which the residual may first fail to halve: a small share of what cutting planes take. */
const FIRST_WAIT = { least: 30, byVariable: 2 };

/** A step from this share of the size of x is lengthened by this factor, until F changes by this share of the residual. */
const SHORTEST = 1e-9;
const LENGTHENING = 16;
const MAX_LENGTHENINGS = 10;
const TELLING_CHANGE = 0.25;

/** The step is then halved so often. A smooth change halves with it, and is known by falling faster than this. */
const HALVINGS = 24;
const SMOOTH_DECAY = 0.6;
/** What is left of the change across a jump. Less is left at a cusp, and more at a pole. */
const JUMP_SHARE = { least: 0.01, most: 10 };
/** A path misses the apex of a norm. That kink shows in a step that has shrunk by this factor since an earlier look. */
const STEEPENING = 200;
/** Nor is it a jump if the residual has grown by this factor on the way. */
const POLE_GROWTH = 50;

export class JumpWatch {
  /** The looks that have met a jump since the residual last halved. */
  jumps = 0;
  private wait = 0;
  private lookAt = 0;
  private milestone = Infinity;
  /** The longest step of those looks. */
  private longest = 0;
  private ends?: Iterate[];

  private constructor(private readonly vi: Inequality) {}

  static of({ vi }: Context): JumpWatch {
    return new JumpWatch(vi);
  }

  reset(): void {
    this.jumps = 0;
    this.milestone = Infinity;
    this.wait = FIRST_WAIT.least + FIRST_WAIT.byVariable * this.vi.lifting.dimension;
  }

  /** To be shown each iterate of contraction, and told if no step could be taken from it. */
  seesJump(iterate: Iterate, isStuck: boolean): boolean {
    const { vi } = this;
    if (iterate.residual < this.milestone / 2) {
      this.milestone = iterate.residual;
      this.lookAt = vi.evaluations + this.wait;
      this.jumps = this.longest = 0;
    }
    if (!isStuck && vi.evaluations < this.lookAt) return false;
    this.wait *= 2;
    this.lookAt = vi.evaluations + this.wait;
    const isJump = iterate.residual < POLE_GROWTH * this.milestone && this.jumpsAhead(iterate);
    this.jumps += Number(isJump);
    return isJump;
  }

  /** Bisects the path P(x − ηu), and keeps the half on which F changes more. */
  private jumpsAhead(from: Iterate): boolean {
    const { vi } = this;
    this.ends ??= [vi.iterate(), vi.iterate(), vi.iterate()];
    let [near, middle, far] = this.ends;
    const reach = (step: number, end: Iterate): boolean => {
      vi.projectStep(from.point, step, from.value, end.point);
      return vi.evaluate(end);
    };
    const change = (a: Iterate, b: Iterate): number => vi.kernel.distance(vi.size, a.value.address, b.value.address);

    copyIterate(from, near);
    let [first, length] = [0, (SHORTEST * Math.max(vi.largest(from.point), 1)) / from.residual];
    for (let k = 0; ; k++, length *= LENGTHENING) {
      if (!reach(length, far)) return false;
      if (k === MAX_LENGTHENINGS || change(near, far) > TELLING_CHANGE * from.residual) break;
    }
    if (STEEPENING * length * from.residual < this.longest) return true;
    this.longest = Math.max(this.longest, length * from.residual);
    const whole = change(near, far);
    for (let k = 1; k <= HALVINGS; k++) {
      length /= 2;
      if (!reach(first + length, middle)) return false;
      if (change(near, middle) > change(middle, far)) [middle, far] = [far, middle];
      else [near, middle, first] = [middle, near, first + length];
      if (!(change(near, far) > Math.max(SMOOTH_DECAY ** k, JUMP_SHARE.least) * whole)) return false;
    }
    return change(near, far) < JUMP_SHARE.most * whole;
  }
}
