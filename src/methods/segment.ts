// A reconstruction in the manner of Fang and He (2013) and of Iusem and Svaiter (1997). With r = r_μ(x, u), find
// z = x − ηr and v in F(z) with ⟨u − v, r⟩ ≤ σ‖r‖², then project x onto {w : ⟨v, w − z⟩ ≤ 0}, and that onto C.
import { Test } from "../kernel/records.js";
import { arrive, type Method, outcomeOfFailure } from "./method.js";

export const segment: Method = (model, trajectory, { sigma = 0.5, gamma = 0.5, mu = 1 }) => ({
  reset(): void {},
  step() {
    const { current, next } = trajectory;
    const eta = model.linesearch(current, Test.segmentChange, mu, sigma, gamma);
    if (eta <= 0) return outcomeOfFailure(eta);
    const normal = model.trialValue;
    const depth = eta * model.dot(normal, model.gap);
    if (!(depth > 0)) return "stalled";
    model.projectStep(current.point, depth / model.dot(normal, normal), normal, next.point);
    return arrive(trajectory);
  },
});
