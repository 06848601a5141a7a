// The projection-contraction method of He (1997), Solodov and Tseng (1996) and Sun (1996). It follows from inequality
// (3.5) of Fang, Chen and Yang, but its direction vanishes with r, so its steps stay long where a constraint binds.
import type { Inequality } from "../inequality/inequality.js";
import type { Trajectory } from "../inequality/trajectory.js";
import type { CheckedOptions } from "../problem/options.js";
import { arrive, type Outcome, outcomeOfFailure, type Stepper } from "./method.js";
import { StepSearch } from "./step-search.js";

/** θ. Any value in (0, 2) contracts; near 2 is fastest unless the problem is mostly skew. */
const RELAXATION = 1.9;

export class Contraction implements Stepper {
  readonly search: StepSearch;
  /** βη of the last step: the weight of its trial point in an average. */
  length = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    options: CheckedOptions,
  ) {
    this.search = new StepSearch(vi, options);
  }

  reset(): void {
    this.search.reset();
  }

  step(): Outcome {
    const { vi, trajectory } = this;
    const eta = this.search.run(trajectory.current);
    if (eta <= 0) return outcomeOfFailure(eta);

    // d = r − η(u − v), β = θ⟨r, d⟩ / ‖d‖², x ← P(x − βηv). The linesearch has measured all that β needs.
    const advance = vi.gapSquared - eta * vi.alignment;
    const directionSquared = advance - eta * vi.alignment + eta * eta * vi.changeSquared;
    this.length = (eta * RELAXATION * advance) / directionSquared;
    vi.projectStep(trajectory.current.point, this.length, vi.trialValue, trajectory.next.point);
    return arrive(trajectory);
  }
}
