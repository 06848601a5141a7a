// The conditions of optimality hold at maxima and saddles too. With one objective, a solve goes on downhill from there.

import { inTime } from "../../base/deadline.js";
import { largestSize } from "../../base/sums.js";
import { arraysIn } from "../../graph/constants.js";
import type { Node } from "../../graph/node.js";
import { Landscape } from "../../model/compile/landscape.js";
import type { CompiledModel } from "../../model/compiled.js";
import type { Player } from "../../model/graph-model.js";
import type { Target } from "../../problem/changes/targets.js";
import { blocksOf } from "../../problem/checked.js";
import type { CheckedOptions } from "../../problem/options.js";
import type { Result } from "../../problem/result.js";
import type { Solver } from "../../solver/solver.js";
import { Assumptions } from "../solve/assumptions.js";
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

/** Iterations that `auto` gets on a curved model that may not be convex, before a descent is tried in its place. */
const PATIENCE = 500;
/** A second try begins this share of its size away from the start, where a constraint such as x · x = 1 may have no slope. */
const NUDGE = 1e-3;
/** Points tried between an answer and the start, each half as far from the start as the last. */
const WAYPOINTS = 12;

const MESSAGES: Partial<Record<Result["status"], string>> = {
  diverged:
    "The objective improves without end along a way that the bounds and constraints leave open. Add a bound, or check its sign.",
  stalled:
    "The conditions hold at a point that is no optimum, and no optimum was found beyond it. Try another `start`, or rescale the model.",
  "iteration-limit": "Stopped by `maxIterations` on the way downhill. Raise it, or pass this x as `start`.",
  "time-limit": "Stopped by `timeoutMs` before an optimum was confirmed. Raise it, or pass this x as `start`.",
  aborted: "Aborted by the caller on the way downhill. To go on, pass this x as `start`.",
};

/** A model's one objective, and the proof that it is convex if there is one. */
export interface Terrain {
  readonly landscape: Landscape;
  readonly player: Player;
  readonly proof?: readonly Node[];
}

export function terrainOf({ source, dimension }: CompiledModel): Terrain | undefined {
  const { players, objective } = source;
  const player = players.length === 1 ? players[0] : players.findLast((one) => one.objective === objective);
  if (!player || player.members || source.pricesRead?.length) return undefined;
  const landscape = new Landscape(source, player, dimension);
  return { landscape, player, proof: landscape.proofOfConvexity() };
}

/** Those of the solve that comes before any descent. */
export function firstOptions(options: CheckedOptions, terrain: Terrain | undefined): CheckedOptions {
  const isCurved = terrain && !terrain.proof && !terrain.landscape.isQuadratic && options.method === "auto";
  return isCurved ? { ...options, maxIterations: Math.min(options.maxIterations, PATIENCE) } : options;
}

interface Verdict {
  readonly isConvex: boolean;
  readonly arrays: ReadonlySet<Float64Array>;
}

interface Progress {
  result: Result;
  iterations: number;
  evaluations: number;
}

export class Descent {
  readonly #landscape: Landscape;
  private readonly isControlled: Uint8Array;
  private readonly proof?: Assumptions;
  #madeSurvey?: Survey;
  /** Whether the model is convex with the numbers that these arrays have had since it was asked. */
  #verdict?: Verdict;

  /** `multipliersOf` gives those of the model's constraints. */
  constructor(
    private readonly solver: Solver,
    private readonly model: CompiledModel,
    { landscape, player, proof }: Terrain,
    private readonly options: CheckedOptions,
    private readonly multipliersOf: (result: Result) => Float64Array,
  ) {
    this.#landscape = landscape;
    this.isControlled = new Uint8Array(model.dimension);
    for (const { start, length } of player.controls) this.isControlled.fill(1, start, start + length);
    this.proof = proof && new Assumptions(solver.vi.layout, model.source.graph, proof);
  }

  private get survey(): Survey {
    this.#madeSurvey ??= new Survey(this.solver.vi, this.model, this.#landscape);
    return this.#madeSurvey;
  }

  /** To be told of every change. */
  notice({ array }: Target): void {
    if (array && this.#verdict?.arrays.has(array)) this.#verdict = undefined;
  }

  /** Whether the model is convex now, and stays so whatever these targets are given. */
  isConvexDespite(targets: readonly Target[]): boolean {
    this.#verdict ??= this.#judged();
    const { isConvex, arrays } = this.#verdict;
    return isConvex && !targets.some(({ array }) => array && arrays.has(array));
  }

  /** The result itself if it is an optimum as far as small steps can tell, or else one further down. */
  settled(first: Result, deadline: number): Result {
    const isFailure = first.status === "stalled" || first.status === "diverged" || first.status === "not-finite";
    if (first.status !== "solved" && !(isFailure && this.options.method === "auto") && !this.#isUnfinished(first))
      return first;
    const progress = { result: first, iterations: first.iterations, evaluations: first.evaluations };
    const isDone = inTime(deadline, () => this.isConvexDespite([]) || this.#descend(progress, deadline));
    const { result, iterations, evaluations } = progress;
    return { ...(isDone ? result : explained({ ...result, status: "time-limit" })), iterations, evaluations };
  }

  #isUnfinished({ status, iterations }: Result): boolean {
    return status === "iteration-limit" && iterations < this.options.maxIterations;
  }

  #judged(): Verdict {
    const { proof } = this;
    if (proof?.hold()) return { isConvex: true, arrays: proof.arrays };
    if (!this.#landscape.isQuadratic) return { isConvex: false, arrays: proof?.arrays ?? new Set() };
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
    return {
      isConvex: value >= -SEMIDEFINITE * scale,
      arrays: arraysIn(survey.curvaturePieces.map(({ node }) => node)),
    };
  }

  #descend(progress: Progress, deadline: number): true {
    const { problem } = this.solver;
    const start = this.survey.refresh(deadline);
    let made: Proximal | undefined;
    const proximal = (): Proximal => {
      made ??= new Proximal(problem, this.options, deadline, this.isControlled, progress);
      return made;
    };
    try {
      // A solve that has failed, climbed or overshot begins again. If that fails too, the first stands, or is finished.
      const first = progress.result;
      const center = first.status === "solved" ? this.#lowerOnTheWay(start, first) : this.#nudged(start);
      if (center) {
        const from = { x: problem.start, multipliers: problem.startMultipliers };
        const again = proximal().descend({ center, weight: 1, from, improves: () => true }, this.#isNoHigher);
        const isFinal = again?.status === "solved" || (first.status !== "solved" && again?.status !== "stalled");
        if (again && isFinal) progress.result = explained(again);
        else if (this.#isUnfinished(first)) progress.result = proximal().solve(start, 0, from, Infinity);
      }
      for (let escapes = 0; progress.result.status === "solved"; escapes++) {
        let lower: Result | undefined;
        let tries = 0;
        for (const departure of this.#departuresFrom(progress.result, start)) {
          lower =
            escapes < MAX_ESCAPES
              ? proximal().descend(departure, this.#isNoHigher)
              : { ...progress.result, status: "stalled" };
          if (lower || ++tries === MAX_TRIES) break;
        }
        if (!lower) break;
        progress.result = explained(lower);
      }
      return true;
    } finally {
      made?.release();
    }
  }

  /** By how much the objective is lower at a result, with its uncontrolled unknowns, and how much of that may be error. */
  #gainOf(result: Result, other: Float64Array): { gain: number; error: number } {
    const x = result.x.slice(0, other.length);
    const [here, there] = [x, other.map((entry, i) => (this.isControlled[i] ? entry : x[i]))].map(
      (point) => this.survey.levelsAt(point)[0],
    );
    // A residual may leave each constraint and kink off by as much, which is worth its price.
    const prices = this.multipliersOf(result).reduce((total, y) => total + Math.abs(y), result.x.length - other.length);
    return { gain: there - here, error: this.#roundingOf(there, x, other) + 2 * this.options.tolerance * prices };
  }

  readonly #isNoHigher: Comparison = (result, other) => {
    const { gain, error } = this.#gainOf(result, other);
    return gain >= -error;
  };

  /** The difference in an objective of this height that rounding, or a slope within the tolerance, makes between two points. */
  #roundingOf(height: number, x: Float64Array, other: Float64Array): number {
    return ROUNDING * Math.abs(height) + this.options.tolerance * largestSize(x.map((entry, i) => entry - other[i]));
  }

  #nudged(start: Float64Array): Float64Array {
    const shares = scattered(start.length, 0);
    return this.survey.project(start.map((entry, i) => entry + NUDGE * shares[i] * (Math.abs(entry) || 1)));
  }

  /** A feasible point below an answer, on the line from the start. One long step may land where all slopes have faded. */
  #lowerOnTheWay(start: Float64Array, { x }: Result): Float64Array | undefined {
    const { survey } = this;
    if (this.isControlled.includes(0)) return undefined;
    const answer = x.slice(0, start.length);
    const [height] = survey.levelsAt(answer);
    for (let k = 0; k < WAYPOINTS; k++) {
      const point = start.map((entry, i) => entry + (k && 2 ** -k) * (answer[i] - entry));
      const levels = survey.levelsAt(point);
      const isLower = height - levels[0] > this.#roundingOf(height, answer, point) + Math.sqrt(ROUNDING);
      if (isLower && levels.every((level, j) => !(level < survey.lower[j - 1] || level > survey.upper[j - 1])))
        return point;
    }
    return undefined;
  }

  *#departuresFrom(result: Result, start: Float64Array): Generator<Departure> {
    const x = result.x.slice(0, start.length);
    const at = {
      x,
      y: this.multipliersOf(result),
      residual: result.residual,
      tolerance: this.options.tolerance,
    };
    for (const way of new EscapeSearch(this.survey, blocksOf(this.solver.problem.set), this.isControlled, at).ways(
      start,
    )) {
      // Twice the curvature of a parabola that falls as much.
      const weight = (4 * way.gain) / way.distance ** 2;
      const improves = (lower: Result): boolean => {
        const { gain, error } = this.#gainOf(lower, x);
        return gain > 2 * error;
      };
      yield { center: way.x, weight: Number.isFinite(weight) ? weight : 1, from: result, improves };
    }
  }
}

function explained(result: Result): Result {
  return { ...result, message: MESSAGES[result.status] ?? result.message };
}
