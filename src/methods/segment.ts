// A reconstruction in the manner of Fang and He (2013) and of Iusem and Svaiter (1997). With r = r_μ(x, u), find
// z = x − ηr and v in F(z) with ⟨u − v, r⟩ ≤ σ‖r‖², then project x onto {w : ⟨v, w − z⟩ ≤ 0}, and that onto C.
import { Test } from "../kernel/records.js";
import { arrive, type Method, outcomeOfFailure } from "./method.js";

export const segment: Method = (vi, trajectory, { sigma = 0.5, gamma = 0.5, mu = 1 }) => ({
  reset(): void {},
  step() {
    const { current, next } = trajectory;
    const eta = vi.linesearch(current, Test.segmentChange, mu, sigma, gamma);
    if (eta <= 0) return outcomeOfFailure(eta);
    const normal = vi.trialValue;
    const depth = eta * vi.dot(normal, vi.gap);
    if (!(depth > 0)) return "stalled";
    vi.projectStep(current.point, depth / vi.dot(normal, normal), normal, next.point);
    return arrive(trajectory);
  },
});
