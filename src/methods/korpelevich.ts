// The extragradient method of Korpelevich (1976), with the linesearch of `contraction`: x ← P(x − ηv).
import { arrive, type Method, outcomeOfFailure } from "./method.js";
import { StepSearch } from "./step-search.js";

export const korpelevich: Method = (vi, trajectory, options) => {
  const search = new StepSearch(vi, options);
  return {
    reset: () => search.reset(),
    step() {
      const eta = search.run(trajectory.current);
      if (eta <= 0) return outcomeOfFailure(eta);
      vi.projectStep(trajectory.current.point, eta, vi.trialValue, trajectory.next.point);
      return arrive(trajectory);
    },
  };
};
