// Whether a problem's objectives are known to be convex, so that their conditions hold only at their minima.

import { Assumptions } from "../inequality/assumptions.js";
import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import { CurvatureTest } from "./curvature.js";

export class Convexity {
  /** Of the proof by the rules of composition, if there is one. */
  readonly assumptions?: Assumptions;
  /** For quadratics: the revision at which their Hessian was last tested, and the verdict. */
  private revision = 0;
  private isSemidefinite = false;

  private constructor(private readonly vi: Inequality) {
    const { objectives } = vi.problem;
    if (objectives?.convexIf) this.assumptions = new Assumptions(vi, objectives.convexIf);
  }

  static of(vi: Inequality): Convexity {
    return new Convexity(vi);
  }

  /** With the problem's present numbers. It may overwrite the inequality's `work`. */
  holds(): boolean {
    const { vi } = this;
    const { objectives } = vi.problem;
    if (!objectives || this.assumptions?.hold()) return true;
    if (!vi.structure.isAffine || objectives.hasRidges) return false;
    if (this.revision !== vi.revision) this.isSemidefinite = vi.once(CurvatureTest.of)?.isConvex() ?? false;
    this.revision = vi.revision;
    return this.isSemidefinite;
  }

  /** For every instance of a run, as far as its guard does not see to that. */
  holdsThroughout(run: Run): boolean {
    return !!this.assumptions || !this.vi.problem.objectives || (!run.changesMatrices && this.holds());
  }
}
