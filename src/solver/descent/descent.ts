// The conditions of optimality hold at maxima and saddles too. With one objective, a solve goes on downhill from there.
import { arraysIn } from "../../formula/constants.js";
import type { Node } from "../../formula/node.js";
import { Landscape } from "../../model/compile/landscape.js";
import type { CompiledModel } from "../../model/compiled.js";
import type { Player } from "../../model/graph-model.js";
import type { Target } from "../../problem/changes/targets.js";
import { blocksOf } from "../../problem/checked.js";
import type { Result } from "../../problem/result.js";
import { largestSize } from "../entries.js";
import { Assumptions } from "../models/assumptions.js";
import type { Solver } from "../solver.js";
import { inTime } from "../time-limit.js";
import { EscapeSearch, scattered, stepsFor } from "./escape.js";
import { leastEigenpair, normalise } from "./lanczos.js";
import { type Comparison, type Departure, Proximal } from "./proximal.js";
import { Survey } from "./survey.js";

/** Stationary points that one solve may leave, and ways down from one that may lead nowhere. */
const MAX_ESCAPES = 100;
const MAX_TRIES = 3;
/** A constant Hessian counts as semidefinite down to this share of its size. */
const SEMIDEFINITE = 1e-11;
/** The relative rounding error allowed for in the objective. */
const ROUNDING = 1e-12;

const MESSAGES: Partial<Record<Result["status"], string>> = {
  diverged:
    "The objective improves without end along a way that the bounds and constraints leave open. Add a bound, or check its sign.",
  stalled:
    "The conditions hold at a point that is no optimum, and no optimum was found beyond it. Try another `start`, or rescale the model.",
  "iteration-limit":
    "Stopped by `maxIterations` while looking for an optimum beyond a point where the conditions hold. Raise it.",
  "time-limit": "Stopped by `timeoutMs` before a point where the conditions hold was shown to be an optimum. Raise it.",
  aborted:
    "Aborted by the caller while looking for an optimum beyond a point where the conditions hold. To go on, pass this x as `start`.",
};

export class Descent {
  private readonly landscape: Landscape;
  private readonly isControlled: Uint8Array;
  private readonly proof?: Assumptions;
  private madeSurvey?: Survey;
  /** Whether the model is convex with the numbers that these arrays have had since it was asked. */
  private verdict?: { readonly isConvex: boolean; readonly arrays: ReadonlySet<Float64Array> };

  /** `multipliersOf` gives those of the model's constraints. */
  constructor(
    private readonly solver: Solver,
    private readonly model: CompiledModel,
    player: Player,
    private readonly multipliersOf: (result: Result) => Float64Array,
  ) {
    this.landscape = new Landscape(model.source, player, model.dimension);
    this.isControlled = new Uint8Array(model.dimension);
    for (const { start, length } of player.controls) this.isControlled.fill(1, start, start + length);
    const proof = this.landscape.proofOfConvexity();
    this.proof = proof && new Assumptions(solver.vi.layout, model.source.graph, proof);
  }

  private get survey(): Survey {
    this.madeSurvey ??= new Survey(this.solver.vi, this.model, this.landscape);
    return this.madeSurvey;
  }

  /** To be told of every change. */
  notice({ array }: Target): void {
    if (array && this.verdict?.arrays.has(array)) this.verdict = undefined;
  }

  /** Whether the model is convex now, and stays so whatever these targets are given. */
  isConvexDespite(targets: readonly Target[]): boolean {
    this.verdict ??= this.judged();
    const { isConvex, arrays } = this.verdict;
    return isConvex && !targets.some(({ array }) => array && arrays.has(array));
  }

  /** The result itself if it is an optimum as far as small steps can tell, or else one further down. */
  settled(first: Result, deadline: number): Result {
    const isFailure = first.status === "stalled" || first.status === "diverged" || first.status === "not-finite";
    if (first.status !== "solved" && !(isFailure && this.solver.options.method === "auto")) return first;
    const progress = { result: first, iterations: first.iterations, evaluations: first.evaluations };
    const status =
      inTime(deadline, () => (this.isConvexDespite([]) ? first.status : this.descend(progress, deadline))) ??
      "time-limit";
    const { result, iterations, evaluations } = progress;
    const message = result === first && status === first.status ? first.message : (MESSAGES[status] ?? result.message);
    return { ...result, status, message, iterations, evaluations };
  }

  private judged(): NonNullable<Descent["verdict"]> {
    const { proof } = this;
    if (proof?.hold()) return { isConvex: true, arrays: proof.arrays };
    if (!this.landscape.isQuadratic) return { isConvex: false, arrays: proof?.arrays ?? new Set() };
    const { survey, isControlled } = this;
    const { length } = isControlled;
    const controlled = (vector: Float64Array): Float64Array => vector.map((entry, i) => entry * isControlled[i]);
    const [origin, guess] = [new Float64Array(length), controlled(scattered(length, 0))];
    survey.refresh(Infinity);
    normalise(guess);
    const { value, scale } = leastEigenpair(
      (v) => controlled(survey.curvatureAt(origin, v)),
      guess,
      stepsFor(length, length),
    );
    const nodes: Node[] = survey.curvaturePieces.map(({ node }) => node);
    return { isConvex: value >= -SEMIDEFINITE * scale, arrays: arraysIn(nodes) };
  }

  private descend(
    progress: { result: Result; iterations: number; evaluations: number },
    deadline: number,
  ): Result["status"] {
    const { solver, survey } = this;
    const start = survey.refresh(deadline);
    let proximal: Proximal | undefined;
    const from = (departure: Departure): Result | undefined => {
      proximal ??= new Proximal(solver.problem, solver.options, deadline, this.isControlled, progress);
      return proximal.descend(departure, this.isNoHigher);
    };
    try {
      // A solve that has failed, or has climbed, begins again. If that fails too, the first stands.
      if (progress.result.status !== "solved" || this.isBetterStart(start, progress.result)) {
        const again = from({ center: start, weight: 1, from: { x: solver.problem.start }, improves: () => true });
        if (again?.status === "solved") progress.result = again;
      }
      for (let escapes = 0; progress.result.status === "solved"; escapes++) {
        let lower: Result | undefined;
        let tries = 0;
        for (const departure of this.departuresFrom(progress.result, start)) {
          lower = escapes < MAX_ESCAPES ? from(departure) : { ...progress.result, status: "stalled" };
          if (lower || ++tries === MAX_TRIES) break;
        }
        if (!lower) break;
        progress.result = lower;
      }
      return progress.result.status;
    } finally {
      proximal?.release();
    }
  }

  /** A residual may leave each constraint and kink off by as much, which is worth its price. */
  private readonly isNoHigher: Comparison = (result, other) => {
    const { gain, rounding } = this.compare(result.x.slice(0, other.length), other);
    const prices = this.multipliersOf(result).reduce((total, y) => total + Math.abs(y), result.x.length - other.length);
    return gain >= -(rounding + 2 * this.solver.options.tolerance * prices);
  };

  /** By how much the objective is lower at `x`. The unknowns that it does not control are taken from `x` for both. */
  private compare(x: Float64Array, other: Float64Array): { gain: number; rounding: number } {
    const [here, there] = [x, other.map((entry, i) => (this.isControlled[i] ? entry : x[i]))].map(
      (point) => this.survey.levelsAt(point)[0],
    );
    return {
      gain: there - here,
      rounding:
        ROUNDING * Math.abs(there) + this.solver.options.tolerance * largestSize(x.map((entry, i) => entry - other[i])),
    };
  }

  private isBetterStart(start: Float64Array, { x }: Result): boolean {
    const { survey } = this;
    if (this.isControlled.includes(0)) return false;
    const { gain, rounding } = this.compare(start, x.slice(0, start.length));
    if (!(gain > rounding + Math.sqrt(ROUNDING))) return false;
    return survey.levelsAt(start).every((level, k) => !(level < survey.lower[k - 1] || level > survey.upper[k - 1]));
  }

  private *departuresFrom(result: Result, start: Float64Array): Generator<Departure> {
    const x = result.x.slice(0, start.length);
    const at = {
      x,
      y: this.multipliersOf(result),
      residual: result.residual,
      tolerance: this.solver.options.tolerance,
    };
    for (const way of new EscapeSearch(this.survey, blocksOf(this.solver.problem.set), this.isControlled, at).ways(
      start,
    )) {
      // Twice the curvature of a parabola that falls as much.
      const weight = (4 * way.gain) / way.distance ** 2;
      const improves = (lower: Float64Array): boolean => {
        const { gain, rounding } = this.compare(lower, x);
        return gain > Math.max(way.gain / 4, rounding);
      };
      yield { center: way.x, weight: Number.isFinite(weight) ? weight : 1, from: result, improves };
    }
  }
}
