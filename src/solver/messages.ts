// What each ending means, and what to try.
import { baseOf, blocksOf, type CheckedProblem } from "../problem/checked.js";
import { counted } from "../problem/messages.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Status } from "../problem/result.js";

/** A status, told apart further where the remedy differs. */
export type Ending = Status | "not-finite-at-start" | "rounding";

export function statusOf(ending: Ending): Status {
  return ending === "not-finite-at-start" ? "not-finite" : ending === "rounding" ? "stalled" : ending;
}

const SOLVED = "Solved: the residual is within the tolerance.";

function remedyForSlowness({ operator }: CheckedProblem, { method }: CheckedOptions): string {
  if (method !== "auto") return 'Try the method "auto", which is usually far faster.';
  if (operator.type === "oracle") return "Write a kink as a `subdifferential`, and other sets of values as a `family`.";
  const jacobian = operator.type === "custom" && !operator.jacobian ? "give the operator a `jacobian`, " : "";
  return `Check that F is monotone, ${jacobian}start nearer the answer, or loosen \`tolerance\`.`;
}

export function messageOf(ending: Ending, residual: number, problem: CheckedProblem, options: CheckedOptions): string {
  if (ending === "solved") return SOLVED;
  const best = `The best residual was ${residual.toExponential(1)}, against a tolerance of ${options.tolerance}.`;
  const { operator } = problem;
  switch (ending) {
    case "infeasible":
      return "No point of the set meets all the constraints. The rows where `certificate` is not 0 conflict: relax one of them, or widen the set.";
    case "no-solution":
      return "There is no solution: the set is unbounded along `certificate`, and F pushes that way everywhere. Add a bound in that direction, or check the signs of the operator.";
    case "diverged": {
      const pick = operator.type === "family" ? " A family may have a solution at another `pick`." : "";
      return `The iterates grew without bound, so there may be no solution, or F is not monotone. ${best} Bound the set, or try another \`start\`.${pick}`;
    }
    case "stalled":
      return `No step makes progress. ${best} If F has a kink or a jump, write it as a \`subdifferential\`. If the residual is near rounding, loosen \`tolerance\` or rescale the problem.${options.method === "auto" ? "" : ' Or try the method "auto".'}`;
    case "rounding":
      return `The residual cannot be told from its rounding error at a point this large. ${best} Loosen \`tolerance\`, or choose units in which x and F are smaller.`;
    case "not-finite-at-start": {
      const { type } = baseOf(operator);
      const hasCode =
        type === "custom" || type === "oracle" || blocksOf(problem.set).some((block) => block.type === "custom");
      const code = hasCode
        ? " See also that each function of your own writes a finite number to every entry of `out`."
        : "";
      return `F is not finite at the start. Give a \`start\` inside its domain.${code}`;
    }
    case "not-finite":
      return `F is not finite, or is above 1e154, just beyond the last point, however short the step. ${best} Shrink the set to the domain of F, for instance with a small positive lower bound.`;
    case "iteration-limit":
      return `Stopped after ${counted(options.maxIterations, "iteration")}. ${best} ${remedyForSlowness(problem, options)} Or raise \`maxIterations\`.`;
    case "time-limit":
      return `Stopped after ${options.timeoutMs} ms. ${best} ${remedyForSlowness(problem, options)} Or raise \`timeoutMs\`.`;
    case "aborted":
      return `Aborted by the caller. ${best} To go on, pass this x as \`start\`.`;
  }
}
