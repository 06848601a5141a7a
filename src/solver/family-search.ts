// `auto` for a family: its pick first, and then other t, by the problems of src/inequality/family-problems.ts.
// Those are solved off the record: what they find is one step of the first solve, and meets the same final check.

import { isPast } from "../base/deadline.js";
import type { ProblemError } from "../base/error.js";
import { freeProblem, inwardProblem } from "../inequality/family-problems.js";
import { Inequality } from "../inequality/inequality.js";
import type { Family } from "../inequality/lifting.js";
import { Arena } from "../kernel/arena.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { CheckedOptions } from "../problem/options.js";
import { solveAuxiliary } from "./auxiliary-solve.js";
import { Iteration } from "./iteration.js";
import type { Ending } from "./messages.js";

/** Where a pick has no answer, x may drift for ever. It is left once its residual has not halved in this share of the iterations. */
const PATIENCE = { share: 0.25, least: 20, most: 500 };

/** A residual fades if it falls below this share of itself, on each of so many steps, each this share of x long. */
const FADING = { share: 0.999, steps: 8, length: 0.01 };

/** The endings that another t may mend. */
const FAULTS_OF_PICK = new Set<Ending | ProblemError>([
  "stalled",
  "diverged",
  "fading",
  "not-finite",
  "rounding",
  "iteration-limit",
]);

/** How one of the other problems ended, and its best point. */
interface Attempt {
  ending: Ending | ProblemError;
  certificate?: Float64Array;
  unknowns: Float64Array;
  multipliers: Float64Array;
  stage: string;
}

const hasAnswer = ({ ending }: Attempt): boolean => ending === "solved" || ending === "rounding";

export class FamilySearch {
  /** They are made when first needed. They share the family's arrays, and so its changes. */
  private problems?: Record<"held" | "inward" | "free", CheckedProblem>;
  /** Where the held problem holds x, and whither the inward one pushes it. */
  private readonly centre: Float64Array;

  constructor(
    private readonly vi: Inequality,
    private readonly iteration: Iteration,
    private readonly options: CheckedOptions,
  ) {
    this.centre = new Float64Array(vi.lifting.dimension);
  }

  run(deadline: number): Ending | ProblemError {
    const { vi, iteration, options } = this;
    iteration.patience = Math.max(Math.min(PATIENCE.most, PATIENCE.share * options.maxIterations), PATIENCE.least);
    const ending = iteration.run(deadline);
    iteration.patience = Infinity;
    if (!FAULTS_OF_PICK.has(ending) || iteration.count >= options.maxIterations) return ending;
    const found = this.search();
    if (found || ending !== "iteration-limit") return found ?? ending;
    // The pick was only slow, and may yet have an answer.
    const { dimension: n, rows } = vi.lifting;
    const best = iteration.trajectory.best.point.values;
    return iteration.resume("cold", best.slice(0, n), best.slice(n, n + rows));
  }

  private search(): Ending | undefined {
    const { vi, centre } = this;
    const { problem, lifting } = vi;
    const { pick } = lifting.family as Family;
    this.problems ??= {
      held: freeProblem(problem, lifting, centre),
      inward: inwardProblem(problem, lifting, centre),
      free: freeProblem(problem, lifting),
    };
    const { held, inward, free } = this.problems;
    vi.gap.values.set(problem.start);
    vi.project(vi.gap);
    centre.set(vi.gap.values.subarray(0, centre.length));

    const nearest = this.solve(held, Float64Array.from([...centre, ...pick, ...centre]));
    const pushed = this.solve(inward, nearest.unknowns, nearest.multipliers);
    const ending = this.conclude(pushed);
    if (ending || pushed.ending === "fading") return ending;
    const anywhere = this.solve(free, nearest.unknowns, nearest.multipliers);
    if (!hasAnswer(anywhere)) return this.interruption();
    // Beside w − x, a slope that fades is lost in rounding. So the inward problem, about this x, must see that it has settled.
    centre.set(anywhere.unknowns.subarray(0, centre.length));
    return this.conclude(this.solve(inward, anywhere.unknowns, anywhere.multipliers));
  }

  private solve(problem: CheckedProblem, start: Float64Array, guess?: Float64Array): Attempt {
    const { vi, options } = this;
    const size = problem.set.dimension;
    const arena = new Arena(vi.arena.backend);
    try {
      const other = new Inequality({ ...problem, start: start.slice(0, size), startMultipliers: guess }, arena);
      const iteration = new Iteration(other, { ...options, onIteration: undefined }, solveAuxiliary);
      const ending = iteration.run(vi.deadline);
      vi.evaluations += other.evaluations;
      const { point, stage } = iteration.trajectory.best;
      const [unknowns, multipliers] = [point.values.slice(0, size), point.values.slice(size, size + vi.lifting.rows)];
      return { ending, certificate: iteration.certificate, unknowns, multipliers, stage };
    } finally {
      arena.release();
    }
  }

  /** What an attempt at the inward problem settles. That has every t in its set, so its proofs hold for all of F. */
  private conclude(attempt: Attempt): Ending | undefined {
    const { vi, iteration } = this;
    const { ending, certificate, unknowns, multipliers, stage } = attempt;
    const n = vi.lifting.dimension;
    if (ending === "no-solution" || ending === "infeasible") {
      iteration.certificate = ending === "infeasible" ? certificate : certificate?.slice(0, n);
      return ending;
    }
    if (!hasAnswer(attempt)) return this.interruption();
    vi.holdAt(unknowns.subarray(n));
    const x = unknowns.subarray(0, n);
    if (!this.fades(x, multipliers) && iteration.adopt(x, multipliers, `${stage}, with t free`)) return "solved";
    vi.returnToPick();
    return undefined;
  }

  /** Whether the residual only falls further on. Newton's test misses that where t is on a bound: a tiny step past it would do. */
  private fades(x: Float64Array, y: Float64Array): boolean {
    const { vi } = this;
    const { work } = vi;
    if (vi.structure.isAffine || !vi.beginAt(work, x, y) || work.residual === 0) return false;
    for (let steps = 0; steps < FADING.steps; steps++) {
      const { residual } = work;
      const length = FADING.length * Math.max(vi.largest(work.point), 1);
      vi.combine(1, work.point, -length / residual, vi.gap, work.point);
      vi.complete(work.point);
      if (!(vi.evaluate(work) && work.residual > 0 && work.residual < FADING.share * residual)) return false;
    }
    return true;
  }

  private interruption(): Ending | undefined {
    return this.options.signal?.aborted ? "aborted" : isPast(this.vi.deadline) ? "time-limit" : undefined;
  }
}
