// The extragradient method of Korpelevich (1976), with the linesearch of `contraction`: x ← P(x − ηv).
import { arrive, type Method, outcomeOfFailure } from "./method.js";
import { StepSearch } from "./step-search.js";

export const korpelevich: Method = (model, trajectory, options) => {
  const search = new StepSearch(model, options);
  return {
    reset: () => search.reset(),
    step() {
      const eta = search.run(trajectory.current);
      if (eta <= 0) return outcomeOfFailure(eta);
      model.projectStep(trajectory.current.point, eta, model.trialValue, trajectory.next.point);
      return arrive(trajectory);
    },
  };
};
