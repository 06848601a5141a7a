// What each ending means, and what to try.

import { counted } from "../base/messages.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { blocksOf } from "../problem/checked.js";
import type { CheckedOptions } from "../problem/options.js";
import type { Status } from "../problem/result.js";
import { isBlackBox, isTooLargeToCut, MAX_CUT_ROWS, MAX_CUT_VARIABLES } from "../stages/cutting-planes.js";
import { fadingAlong, undefinedBeyond, undefinedConditions, worstConditions } from "./diagnosis.js";

/** A status, told apart further where the remedy differs. */
export type Ending = Status | "not-finite-at-start" | "rounding" | "fading" | "endless";

export function statusOf(ending: Ending): Status {
  if (ending === "fading" || ending === "endless") return "diverged";
  return ending === "not-finite-at-start" ? "not-finite" : ending === "rounding" ? "stalled" : ending;
}

const SOLVED = "Solved: the residual is within the tolerance.";

export const ENDLESS =
  "The objective improves without end along a way that the bounds and constraints leave open. Add a bound, or check its sign.";

function remedyForJumps(vi: Inequality): string {
  return isBlackBox(vi) && isTooLargeToCut(vi)
    ? `Cutting planes solve a black box that jumps only up to ${MAX_CUT_VARIABLES} variables and ${MAX_CUT_ROWS} rows: write its kinks as a \`subdifferential\`.`
    : "If F has a kink or a jump, write it as a `subdifferential`.";
}

function remedyForSlowness(vi: Inequality, { method }: CheckedOptions): string {
  const { operator } = vi.problem;
  if (method !== "auto") return 'Try the method "auto", which is usually far faster.';
  if (operator.type === "oracle" || (isBlackBox(vi) && isTooLargeToCut(vi))) return remedyForJumps(vi);
  if (vi.structure.isAffine)
    return "Check that F is monotone, choose units in which the numbers are nearer 1, or loosen `tolerance`.";
  const jacobian = operator.type === "custom" && !operator.jacobian ? "give the operator a `jacobian`, " : "";
  return `Check that these conditions can hold, ${jacobian}start nearer the answer, or loosen \`tolerance\`.`;
}

function remedyForStall(vi: Inequality, { method }: CheckedOptions): string {
  const cause = vi.structure.isSmooth
    ? "Check that these conditions can hold, or try another `start`."
    : remedyForJumps(vi);
  return `${cause} If the residual is near rounding, loosen \`tolerance\` or rescale the problem.${method === "auto" ? "" : ' Or try the method "auto".'}`;
}

/** A tolerance of one digit that a residual meets. */
function toleranceAbove(residual: number): string {
  const unit = 10 ** Math.floor(Math.log10(residual));
  return residual > 0 && residual < Infinity
    ? ((Math.floor(residual / unit) + 1) * unit).toExponential(0)
    : `${residual}`;
}

/** `best` is the point that the result holds. */
export function messageOf(ending: Ending, vi: Inequality, best: Iterate, options: CheckedOptions): string {
  const { set } = vi.problem;
  const isOwn = typeof options.method !== "string";
  const progress = (): string =>
    best.residual <= options.tolerance
      ? `The best residual was ${best.residual.toExponential(1)}, but that point had not settled.`
      : `The best residual${best.spread === undefined ? "" : ", or its spread,"} was ${best.residual.toExponential(1)}, against a tolerance of ${options.tolerance}.${worstConditions(vi, best)}`;
  switch (ending) {
    case "solved":
      return SOLVED;
    case "infeasible":
      return "No point of the set meets all the constraints. The rows where `certificate` is not 0 conflict: relax one of them, or widen the set.";
    case "no-solution":
      return "There is no solution: the set is unbounded along `certificate`, and F pushes that way everywhere. Add a bound in that direction, or check the signs of the operator.";
    case "diverged": {
      if (isOwn)
        return `The method's iterates grew without bound. ${progress()} Shorten its steps, or see whether the method "auto" finds a solution.`;
      const others =
        options.method === "auto"
          ? "No other t was found to help."
          : 'The method "auto" also tries other t than `pick`.';
      const pick = vi.lifting.family ? ` ${others}` : "";
      return `The iterates grew without bound, so there may be no solution, or F is not monotone. ${progress()} Bound the set, or try another \`start\`.${pick}`;
    }
    case "fading":
      return `The residual is small only because F fades: the points never settle${fadingAlong(vi, best)}. There may be no solution. Bound the set, or start nearer the answer.`;
    case "endless":
      return ENDLESS;
    case "stalled":
      return `No step makes progress. ${progress()} ${remedyForStall(vi, options)}`;
    case "rounding":
      return `With numbers this large, rounding error alone keeps the residual above ${options.tolerance}. This point meets a tolerance of ${toleranceAbove(best.residual)}: set \`tolerance\` to that, or choose units in which x and F are smaller.`;
    case "not-finite-at-start": {
      const hasCode = vi.lifting.callback || blocksOf(set).some((block) => block.type === "custom");
      const code = hasCode
        ? " See also that each function of your own writes a finite number to every entry of `out`."
        : "";
      const inside = options.method === "auto" ? ", nor at a few points inside the set" : "";
      return `F is not finite at the start${inside}.${undefinedConditions(vi, best)} Give a \`start\` inside its domain.${code}`;
    }
    case "not-finite":
      if (isOwn)
        return `F is not finite, or is above 1e154, at a point to which the method led. ${progress()} Shorten its steps, or project a point before calling F there.`;
      return `F is not finite, or is above 1e154, just beyond the last point, however short the step.${undefinedBeyond(vi)} ${progress()} Shrink the set to the domain of F, for instance with a small positive lower bound.`;
    case "iteration-limit":
      return `Stopped after ${counted(options.maxIterations, "iteration")}. ${progress()} ${remedyForSlowness(vi, options)} Or raise \`maxIterations\`.`;
    case "time-limit":
      return `Stopped after ${options.timeoutMs} ms. ${progress()} ${remedyForSlowness(vi, options)} Or raise \`timeoutMs\`.`;
    case "aborted":
      return `Aborted by the caller. ${progress()} To go on, pass this x as \`start\`.`;
  }
}
