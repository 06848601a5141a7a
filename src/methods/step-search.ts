// The linesearch of `contraction` and `korpelevich`, which carries η from one iteration to the next and lets it grow.

import type { Inequality, Iterate } from "../inequality/inequality.js";
import { LONGEST_STEP } from "../kernel/constants.js";
import { Test } from "../kernel/records.js";
import type { CheckedOptions } from "../problem/options.js";

/** η grows by this factor after a κ below this share of σ. Bolder growth is paid for in failed trials. */
const GROWTH = 1.5;
const SLACK_SHARE = 4 / 9;

/** An oracle's element may jump, and then no η brings κ down. After these trials, the paper's weaker test takes over. */
const ORACLE_TRIALS = 3;
/** For the same reason, an oracle's failed trial says little about η, which falls by no more than this factor. */
const ORACLE_DECAY = 0.9;

export class StepSearch {
  /** The η to try first. */
  stepSize = 1;
  private readonly sigma: number;
  private readonly gamma: number;
  private readonly firstStepSize: number;
  private readonly isOracle: boolean;

  constructor(
    private readonly vi: Inequality,
    { sigma = 0.9, gamma = 0.7, mu = 1 }: CheckedOptions,
  ) {
    this.sigma = sigma;
    this.gamma = gamma;
    this.firstStepSize = mu;
    this.isOracle = vi.problem.operator.type === "oracle";
  }

  reset(): void {
    this.stepSize = this.firstStepSize;
  }

  /** An η with κ = η‖u − v‖ / ‖r‖ ≤ σ, or a SearchFailure. */
  run(iterate: Iterate, mayGrow = true): number {
    const { vi, sigma, gamma, isOracle, stepSize } = this;
    let eta = vi.linesearch(iterate, Test.lipschitz, stepSize, sigma, gamma, isOracle ? ORACLE_TRIALS : Infinity);
    if (eta <= 0 && isOracle) eta = vi.linesearch(iterate, Test.paper, stepSize, sigma, gamma);
    if (eta <= 0) return eta;

    const kappa = eta * Math.sqrt(vi.changeSquared / vi.gapSquared);
    this.stepSize = mayGrow && kappa < SLACK_SHARE * sigma ? Math.min(GROWTH * eta, LONGEST_STEP) : eta;
    if (isOracle) this.stepSize = Math.max(this.stepSize, ORACLE_DECAY * stepSize);
    return eta;
  }
}
