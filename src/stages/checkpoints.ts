// The points that `auto` can come back to from an excursion.
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";

/** A point this many times larger than home needs a far smaller residual: out there, rounding may bar the way on. */
const FREE_GROWTH = 1e3;
/** An excursion that has grown this much is lost. */
const LOST_GROWTH = 1e20;

export class Checkpoints {
  readonly start: Iterate;
  /** The most promising point since home was left. */
  readonly found: Iterate;
  /** The start, or where contraction left off. */
  readonly home: Iterate;
  private homeSize = 1;
  private foundScore = Infinity;
  private leastKept = Infinity;

  constructor(private readonly vi: Inequality) {
    this.start = vi.iterate();
    this.home = vi.iterate();
    this.found = vi.iterate();
  }

  begin(start: Iterate): void {
    this.leastKept = Infinity;
    copyIterate(start, this.start);
    this.leave(start);
  }

  /** A small residual has proved to be no sign of an answer, so no excursion is kept from now on. True the first time. */
  distrust(): boolean {
    const wasTrusting = this.leastKept >= 0;
    this.leastKept = -1;
    copyIterate(this.home, this.found);
    return wasTrusting;
  }

  leave(from: Iterate): void {
    copyIterate(from, this.home);
    copyIterate(from, this.found);
    this.homeSize = Math.max(this.vi.largest(from.point), 1);
    this.foundScore = from.residual;
  }

  /** Takes note of an excursion's iterate. False if the excursion is lost. */
  pass(iterate: Iterate): boolean {
    const size = this.vi.largest(iterate.point);
    const growth = size / this.homeSize;
    // A residual below the rounding of the point is luck.
    const score = Math.max(iterate.residual, Number.EPSILON * size) * Math.max(growth / FREE_GROWTH, 1) ** 3;
    if (score < this.foundScore) {
      this.foundScore = score;
      copyIterate(iterate, this.found);
    }
    return growth < LOST_GROWTH;
  }

  /** Puts the point to go on from into `next`: home, unless the least residual kept so far was halved. Tells which. */
  comeBack(next: Iterate): "home" | "found" {
    const keeps = this.foundScore <= Math.min(this.home.residual, this.leastKept) / 2;
    if (keeps) this.leastKept = this.found.residual;
    copyIterate(keeps ? this.found : this.home, next);
    return keeps ? "found" : "home";
  }
}
