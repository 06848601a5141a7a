// Algorithm 2.2 of C. Fang, S. Chen and C. Yang, "An algorithm for solving a multi-valued variational inequality",
// J. Inequal. Appl. 2013:218.
import { Test } from "../kernel/records.js";
import { arrive, type Method, outcomeOfFailure } from "./method.js";

export const fangChenYang: Method = (vi, trajectory, { sigma = 0.5, gamma = 0.9 }) => ({
  reset(): void {},
  step() {
    const { current, next } = trajectory;
    // (2.3), (2.4): the first η of 1, γ, γ², … at which some v in F(y) has η⟨u − v, r⟩ ≤ σ‖r‖².
    const eta = vi.linesearch(current, Test.paper, 1, sigma, gamma);
    if (eta <= 0) return outcomeOfFailure(eta);

    // (2.5), (2.6): d = r + ηv, α = (1 − σ)‖r‖² / ‖d‖², x ← P(x − αd).
    const direction = vi.gap;
    vi.combine(1, vi.gap, eta, vi.trialValue, direction);
    const alpha = ((1 - sigma) * vi.gapSquared) / vi.dot(direction, direction);
    vi.projectStep(current.point, alpha, direction, next.point);
    return arrive(trajectory);
  },
});
