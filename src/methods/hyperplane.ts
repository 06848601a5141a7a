// A reconstruction in the manner of Li and He (2009). With r = r_μ(x, u), find z = x − ηr and v in F(z) with
// ⟨v, r⟩ ≥ σ‖r‖², then project x onto C ∩ {w : ⟨v, w − z⟩ ≤ 0}.
import { Test } from "../kernel/records.js";
import { arrive, type Method, outcomeOfFailure } from "./method.js";

export const hyperplane: Method = (vi, trajectory, { sigma = 0.9, gamma = 0.4, mu = 1 }) => ({
  reset(): void {},
  step() {
    const { current, next } = trajectory;
    const eta = vi.linesearch(current, Test.segmentValue, mu, sigma, gamma);
    if (eta <= 0) return outcomeOfFailure(eta);
    const depth = eta * vi.dot(vi.trialValue, vi.gap);
    if (!(depth > 0)) return "stalled";
    vi.projectOntoCut(current.point, vi.trialValue, depth, next.point);
    return arrive(trajectory);
  },
});
