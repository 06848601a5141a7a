// The slope of one number of the answer in every parameter, which is one gradient.
import { type Model, type Problem, ProblemError, prepare } from "varineq";
import { withObjectives } from "../objectives.js";
import type { Job, Send } from "./messages.js";

/** Nothing on the page waits for the slopes, so nothing would show that they are still being sought. */
const TIMEOUT_MS = 5000;

export function findSlopes(
  problem: Problem | Model,
  { limits, of, paths }: Job & { kind: "slopes" },
  send: Send,
): void {
  const { quantity, size, entry } = of;
  const options = { ...limits, timeoutMs: TIMEOUT_MS, derivatives: [], outputs: quantity && [quantity.name] };
  const solver = prepare("operator" in problem ? problem : withObjectives(problem).model, options);
  try {
    const { status, isDifferentiable = false } = solver.solve();
    if (status !== "solved") return;
    const unit = new Float64Array(size).fill(1, entry, entry + 1);
    const weights = quantity ? { [quantity.group]: { [quantity.name]: unit } } : { x: unit };
    const slopes = paths.flatMap((own) => {
      try {
        return Object.entries(solver.gradient(weights, own)).map(([path, [slope]]) => [path, slope] as const);
      } catch (error) {
        // A parameter that serves as an index has none.
        if (error instanceof ProblemError) return [];
        throw error;
      }
    });
    send({ kind: "slopes", slopes: new Map(slopes), isDifferentiable });
  } finally {
    solver.dispose();
  }
}
