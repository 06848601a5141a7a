// Contraction steps off the record, for a problem so well conditioned that they finish before Newton's method could.
// They count as one step if they reach the answer. Otherwise the start stays.

import { isPast } from "../base/deadline.js";
import { COST } from "../inequality/costs.js";
import { copyIterate, Trajectory } from "../inequality/trajectory.js";
import { Contraction } from "../methods/contraction.js";
import { Rate } from "./rate.js";
import type { Context, Progress, Stage } from "./stage.js";

/** The rate is judged after this many steps, and then each time that they have doubled. */
const FIRST_LOOK = 16;
/** A rate may improve, so it is not judged before the steps have had this share of the cost of a direct solve. */
const PATIENCE = 0.05;

export class Lookahead implements Stage {
  private readonly trajectory: Trajectory;
  private readonly contraction: Contraction;
  /** How many steps cost as much as a direct solve, by a rough estimate that needs no Jacobian. */
  private readonly worth: number;
  private hasLooked = false;

  constructor(private readonly context: Context) {
    const { vi, options } = context;
    const { entries, variables, isAffine } = vi.structure;
    this.trajectory = new Trajectory(vi);
    this.contraction = new Contraction(vi, this.trajectory, options);
    // An easy affine problem takes half the steps, each on half the unknowns.
    const share = isAffine ? 0.5 : 1;
    const factors = (COST.factor * (share ** 2 * Math.min(entries, variables ** 2)) ** 1.5) / 3;
    const step = COST.newtonUnknown * variables + COST.newtonEntry * entries + 3 * vi.evaluationCost + factors;
    const setUp = COST.newtonSetup + COST.analysisEntry * 3 * variables;
    this.worth = (setUp + share * COST.newtonSteps * step) / vi.stepCost;
  }

  begin(): number {
    this.hasLooked = false;
    // An oracle has nothing to wait for.
    return this.context.vi.problem.operator.type === "oracle" ? Infinity : 0;
  }

  step(): Progress {
    if (this.hasLooked) return "ended";
    this.hasLooked = true;
    const { trajectory, contraction, worth } = this;
    const { vi, work, options } = this.context;
    copyIterate(work, trajectory.next);
    trajectory.advance(true);
    contraction.reset();
    const rate = new Rate(options);
    for (let steps = 1, look = FIRST_LOOK / 2; steps < 2 * worth && !isPast(vi.deadline); steps++) {
      if (contraction.step() !== "moved") break;
      trajectory.advance();
      const { residual } = trajectory.best;
      if (residual <= options.tolerance) break;
      rate.count(residual);
      if (steps < look) continue;
      if (!(rate.close(residual) < worth) && steps >= Math.max(PATIENCE * worth, FIRST_LOOK)) break;
      look *= 2;
    }
    if (trajectory.best.residual > options.tolerance) return "ended";
    copyIterate(trajectory.best, work);
    return "moved";
  }
}
