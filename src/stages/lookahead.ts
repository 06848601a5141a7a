// Contraction steps off the record, for a problem so well conditioned that they finish before Newton's method could.
// They count as one step if they reach the answer, and otherwise leave the start as it was.
import { COST } from "../inequality/costs.js";
import { copyIterate, Trajectory } from "../inequality/trajectory.js";
import { isPast } from "../kernel/clock.js";
import { Contraction } from "../methods/contraction.js";
import type { Context, Progress, Stage } from "./stage.js";

/** The rate is judged after this many steps, and then each time that they have doubled. */
const FIRST_LOOK = 8;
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
    const { entries, variables } = vi.structure;
    this.trajectory = new Trajectory(vi);
    this.contraction = new Contraction(vi, this.trajectory, options);
    const factors = (COST.factor * Math.min(entries, variables ** 2) ** 1.5) / 3;
    const step = COST.newtonUnknown * variables + COST.newtonEntry * entries + 3 * vi.evaluationCost + factors;
    this.worth = (COST.newtonSetup + COST.analysisEntry * 3 * variables + COST.newtonSteps * step) / vi.stepCost;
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
    for (let steps = 1, look = FIRST_LOOK / 2, earlier = Infinity; steps < 2 * worth && !isPast(vi.deadline); steps++) {
      if (contraction.step() !== "moved") break;
      trajectory.advance();
      const { residual } = trajectory.best;
      if (residual <= options.tolerance) {
        copyIterate(trajectory.best, work);
        return "moved";
      }
      if (steps < look) continue;
      const stepsLeft = ((steps / 2) * Math.log(residual / options.tolerance)) / Math.log(earlier / residual);
      if (steps >= PATIENCE * worth && !(stepsLeft < worth)) break;
      [look, earlier] = [2 * look, residual];
    }
    return "ended";
  }
}
