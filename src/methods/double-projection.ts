// A reconstruction in the manner of Fang and He (2011). With r = r_μ(x, u), find z = x − ηr and v in F(z) with
// ⟨u − v, r⟩ ≤ σ‖r‖², then project x onto C ∩ {w : ⟨ηr + v, w − z⟩ + η(1 − η)‖r‖² − ημ⟨u, r⟩ ≤ 0}.
import { Test } from "../kernel/records.js";
import { arrive, type Method, outcomeOfFailure } from "./method.js";

export const doubleProjection: Method = (vi, trajectory, { sigma = 0.1, gamma = 0.8, mu = 1 }) => ({
  reset(): void {},
  step() {
    const { current, next } = trajectory;
    const eta = vi.linesearch(current, Test.segmentChange, mu, sigma, gamma);
    if (eta <= 0) return outcomeOfFailure(eta);
    // The cut's left side at w = x is η(‖r‖² + ⟨v, r⟩ − μ⟨u, r⟩).
    const depth = eta * (vi.gapSquared - vi.alignment + (1 - mu) * vi.dot(current.value, vi.gap));
    if (!(depth > 0)) return "stalled";
    const normal = vi.trialValue;
    vi.combine(eta, vi.gap, 1, vi.trialValue, normal);
    vi.projectOntoCut(current.point, normal, depth, next.point);
    return arrive(trajectory);
  },
});
