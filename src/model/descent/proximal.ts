// Goes downhill by proximal steps (Martinet 1970): each solves the model with ½ρ‖x − center‖² added to its objective.
// Enough of that curvature makes a step's problem convex nearby, and a step counts only if the objective falls.

import { largestSize } from "../../base/sums.js";
import { backendNamed } from "../../kernel/backends.js";
import { wholeTarget } from "../../problem/changes/targets.js";
import type { CheckedGraph, CheckedProblem } from "../../problem/checked.js";
import type { CheckedOptions, IterationReport } from "../../problem/options.js";
import type { Result } from "../../problem/result.js";
import { Solver } from "../../solver/solver.js";
import { ENDLESS } from "./escape.js";

/** Steps in one descent, refused ones in a row, and iterations in a step's first try. More rescue harder cases, and fail slower. */
const MAX_STEPS = 1000;
const MAX_REFUSALS = 10;
const STEP_ITERATIONS = 30;
/** What ρ is multiplied by after a step that counts, and after one that does not. */
const EASING = 1 / 3;
const STIFFENING = 6;
/** A step needs no residual below this share of its own terms. */
const STEP_ACCURACY = 1e-9;

/** Where a descent begins. */
export interface Departure {
  readonly center: Float64Array;
  readonly weight: number;
  /** The rest of the compiled problem's unknowns start from here. */
  readonly from: Pick<Result, "x" | "multipliers">;
  /** Whether a point is below the one that is being left. */
  improves(result: Result): boolean;
}

/** Whether the objective at a result is no higher than at `other`, as far as the result's accuracy can tell. */
export type Comparison = (result: Result, other: Float64Array) => boolean;

export class Proximal {
  private readonly solver: Solver;
  readonly #options: { -readonly [Field in keyof CheckedOptions]: CheckedOptions[Field] };
  readonly #weights: Float64Array;
  readonly #center: Float64Array;

  /** It shares the problem's arrays, and takes their present values. `spent` counts on from the solve before it. */
  constructor(
    problem: CheckedProblem,
    private readonly limits: CheckedOptions,
    deadline: number,
    private readonly isControlled: Uint8Array,
    private readonly spent: { iterations: number; evaluations: number },
  ) {
    const { graph, pieces } = problem.operator as CheckedGraph;
    const { length } = isControlled;
    [this.#weights, this.#center] = [new Float64Array(length), new Float64Array(length)];
    const pull = graph.binary(
      "multiply",
      graph.data(this.#weights),
      graph.binary("subtract", graph.point(0, length), graph.data(this.#center)),
    );
    const onIteration = limits.onIteration && ((report: IterationReport) => this.#report(report));
    this.#options = { ...limits, method: "auto", sigma: undefined, gamma: undefined, mu: undefined, onIteration };
    const steps: CheckedProblem = {
      ...problem,
      operator: { type: "graph", graph, pieces: [...pieces, { start: 0, node: pull }] },
      start: problem.start.slice(),
      startMultipliers: problem.startMultipliers?.slice(),
      derived: problem.derived?.filter(({ array }) => array !== problem.start && array !== problem.startMultipliers),
    };
    this.solver = new Solver(steps, this.#options, backendNamed(limits.backend));
    this.solver.deadline = deadline;
  }

  release(): void {
    this.solver.arena.release();
  }

  /** A result of the model itself, below the departure, or one that a limit has ended. Undefined if no step went down. */
  descend(departure: Departure, isNoHigher: Comparison): Result | undefined {
    const { length } = this.#center;
    const { tolerance } = this.limits;
    const reach = ENDLESS * (1 + largestSize(departure.from.x.subarray(0, length)));
    let { center, weight, from } = departure;
    let hasMoved = false;
    let slope = 0;
    for (
      let step = 0, refusals = 0;
      step < MAX_STEPS && refusals < MAX_REFUSALS && largestSize(center) < reach;
      step++
    ) {
      const result = this.solve(center, weight, from, STEP_ITERATIONS * (1 + refusals));
      if (this.#isCutShort(result)) return { ...this.solve(center, 0, from, 0), status: result.status };
      const x = result.x.slice(0, length);
      const isAccurate = result.residual <= Math.max(tolerance, STEP_ACCURACY * weight * largestSize(x));
      if (!isAccurate || !(hasMoved ? isNoHigher(result, center) : departure.improves(result))) {
        weight *= STIFFENING;
        refusals++;
        continue;
      }
      // The objective's slope at x is ρ (center − x). Once that halves, a minimum may be near enough to solve for.
      const before = slope;
      slope = weight * largestSize(x.map((entry, i) => this.isControlled[i] * (entry - center[i])));
      [center, from, weight, refusals, hasMoved] = [x, result, weight * EASING, 0, true];
      if (slope > before / 2 && slope > tolerance) continue;
      const answer = this.solve(center, 0, from, 2 * STEP_ITERATIONS);
      if (answer.status === "solved" && isNoHigher(answer, center) && departure.improves(answer)) return answer;
    }
    const isEndless = largestSize(center) >= reach;
    if (!hasMoved && !isEndless) return undefined;
    const result = this.solve(center, 0, from, 0);
    return { ...result, status: isEndless ? "diverged" : result.status === "solved" ? "solved" : "stalled" };
  }

  #isCutShort({ status }: Result): boolean {
    return (
      status === "time-limit" ||
      status === "aborted" ||
      (status === "iteration-limit" && this.spent.iterations >= this.limits.maxIterations)
    );
  }

  /** One step. With a weight of 0 it solves the model itself. */
  solve(center: Float64Array, weight: number, from: Departure["from"], iterations: number): Result {
    const { solver, spent } = this;
    const { start, startMultipliers } = solver.problem;
    const put = (array: Float64Array, values: Float64Array): void => solver.write(wholeTarget(array), values, 0);
    const point = from.x.slice();
    point.set(center);
    put(
      this.#weights,
      Float64Array.from(this.isControlled, (controls) => controls * weight),
    );
    put(this.#center, center);
    put(start, point);
    if (startMultipliers && from.multipliers) put(startMultipliers, from.multipliers);
    this.#options.maxIterations = Math.min(iterations, this.limits.maxIterations - spent.iterations);
    const result = solver.solve();
    spent.iterations += result.iterations;
    spent.evaluations += result.evaluations;
    return result;
  }

  #report(report: IterationReport): unknown {
    const { iteration, evaluations } = report;
    if (iteration === 0) return true;
    return this.limits.onIteration?.({
      ...report,
      iteration: this.spent.iterations + iteration,
      evaluations: this.spent.evaluations + evaluations,
    });
  }
}
