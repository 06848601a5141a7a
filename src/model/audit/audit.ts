// Checks the answer of a compiled problem against the model itself. The conditions of optimality hold at maxima and
// saddles too, so under `auto` the solve goes on from any point that an owner of an objective would leave.

import { isPast } from "../../base/deadline.js";
import { largestSize } from "../../base/sums.js";
import type { Iterate } from "../../inequality/inequality.js";
import { copyIterate } from "../../inequality/trajectory.js";
import { Convexity } from "../../linear/convexity.js";
import { brief } from "../../solver/diagnosis.js";
import type { Ending } from "../../solver/messages.js";
import { ENDLESS, statusOf } from "../../solver/messages.js";
import type { Solver } from "../../solver/solver.js";
import type { CompiledModel } from "../compiled.js";
import type { Standing } from "./deviation.js";
import type { Escape } from "./escape.js";
import { EscapeSearch } from "./escape.js";
import { Levels, ownerAt } from "./levels.js";

/** The points that one solve may leave. */
const MAX_ESCAPES = 50;
/** A constraint is broken if its own value misses by more than this many tolerances, and this share of the point. */
const BROKEN = { tolerances: 1e3, share: 1e-6 };
/** A game has come back to a point if no coordinate differs by more than this share of its size, or of 1. */
const SAME_POINT = 1e-5;

/** With a message if the ending's own would mislead. */
export interface Finding {
  readonly ending: Ending;
  readonly message?: string;
}

export class Audit {
  readonly levels: Levels;
  private readonly search?: EscapeSearch;
  /** The last answer, while the solve goes on from beside it. */
  private readonly kept: Iterate;

  constructor(
    private readonly solver: Solver,
    private readonly model: CompiledModel,
  ) {
    const { vi, options } = solver;
    this.levels = new Levels(vi, model);
    this.kept = vi.iterate();
    if (vi.problem.objectives && options.method === "auto") this.search = new EscapeSearch(vi, model, this.levels);
  }

  /** Of a run that has ended as solved. */
  review(): Finding {
    const { vi, iteration } = this.solver;
    this.levels.refresh();
    for (let escapes = 0; ; escapes++) {
      const at = this.standing();
      const fault = this.faultOf(at) ?? this.poleBeside(at);
      if (fault) return fault;
      const way = this.search?.find(at);
      if (!way) return isPast(vi.deadline) && !vi.once(Convexity.of).holds() ? UNCONFIRMED : { ending: "solved" };
      const ending = escapes < MAX_ESCAPES ? this.leave(at, way) : "stalled";
      if (ending === "solved" && this.hasLeft(at, way)) continue;
      if (ending === "time-limit" || ending === "iteration-limit" || ending === "aborted") return { ending };
      const isEndless = statusOf(ending) === "diverged" && iteration.trajectory.best.residual < Infinity;
      if (isEndless && way.isCertain) return { ending, message: ending === "fading" ? undefined : ENDLESS };
      copyIterate(this.kept, iteration.trajectory.best);
      iteration.certificate = undefined;
      return way.isCertain ? { ending: "stalled", message: this.complaint(at, way) } : { ending: "solved" };
    }
  }

  private standing(): Standing {
    const { levels } = this;
    const answer = this.kept;
    copyIterate(this.solver.iteration.trajectory.best, answer);
    levels.measure(answer.point);
    const [values, prices] = [levels.of("values").slice(), levels.of("prices").slice()];
    const x = answer.point.values.slice(0, this.model.dimension);
    return { answer, x, heights: levels.heights().slice(), values, prices, excesses: levels.excesses() };
  }

  private faultOf({ answer, x, excesses }: Standing): Finding | undefined {
    const fault = this.levels.undefinedAt(answer.point);
    if (fault)
      return {
        ending: "not-finite",
        message: `The conditions hold at this point, but ${fault}. Add bounds that keep it within its domain.`,
      };
    const most = BROKEN.tolerances * this.solver.options.tolerance + BROKEN.share * Math.max(largestSize(x), 1);
    const entry = excesses.findIndex((excess) => excess > most);
    if (entry < 0) return undefined;
    const miss = `${this.levels.nameOf(entry)} misses by ${excesses[entry].toExponential(1)}`;
    return {
      ending: "stalled",
      message: `The residual is within the tolerance, but ${miss}. Tighten \`tolerance\`, or rescale that constraint.`,
    };
  }

  /** A point counts as on a bound that is within the tolerance of it, though an objective may have no floor there. */
  private poleBeside({ answer }: Standing): Finding | undefined {
    const { vi } = this.solver;
    if (!this.search || answer.residual === 0) return undefined;
    vi.combine(1, answer.point, -1, answer.value, vi.trialPoint);
    vi.project(vi.trialPoint);
    const hasNoFloor = this.levels.measure(vi.trialPoint).heights().includes(-Infinity);
    return hasNoFloor ? { ending: "endless" } : undefined;
  }

  /** The bounds on kinks and the multipliers begin as they were. */
  private leave({ answer }: Standing, way: Escape): Ending {
    const { dimension, rows } = this.solver.vi.lifting;
    const point = answer.point.values.slice(0, dimension + rows);
    point.set(way.x);
    return this.solver.iteration.resume("lower", point.subarray(0, dimension), point.subarray(dimension));
  }

  /** One objective must have fallen. Where others choose too, it is enough to be elsewhere. */
  private hasLeft({ x, heights }: Standing, { owner, slack }: Escape): boolean {
    const { vi, iteration } = this.solver;
    const { point } = iteration.trajectory.best;
    if (vi.problem.objectives?.program) return this.levels.measure(point).heights()[owner] < heights[owner] - slack;
    return x.some((entry, i) => Math.abs(point.values[i] - entry) > SAME_POINT * Math.max(Math.abs(entry), 1));
  }

  private complaint({ x }: Standing, way: Escape): string {
    const { source } = this.model;
    const moved = (i: number): number => Math.abs(way.x[i] - x[i]);
    const i = (this.search as EscapeSearch)
      .coordinatesOf(way.owner)
      .reduce((most, k) => (moved(k) > moved(most) ? k : most));
    const move = `${source.nameOf(i)} moves from ${brief(x[i])} to ${brief(way.x[i])}`;
    return `The conditions hold at a point that is no optimum: ${ownerAt(source, way.owner).name} improves if ${move}. No answer was found from there. Try another \`start\`, or check that there is one.`;
  }
}

export const UNCONFIRMED: Finding = {
  ending: "time-limit",
  message: "Stopped by `timeoutMs` before an optimum was confirmed. Raise it, or pass this x as `start`.",
};
