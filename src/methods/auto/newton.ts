// Newton's method on Robinson's normal map, G(z) = F(x) − (x − z) with x = P(z). Every x that it tries is in the set.
//
// It begins sharp, as an active-set method, which is exact in a few steps when it works. If that stops gaining, the
// projection is smoothed to a width w, and the iterates follow the central path G = 0 as w falls, as those of an
// interior-point method do. Each step is a proximal one, for F + ρ(x − xₖ), so a singular Jacobian does no harm.
import type { Iterate, Model } from "../../model/model.js";
import type { Trajectory } from "../../model/trajectory.js";
import type { Linearisation } from "../../newton/linearisation.js";
import { rightAngleUnits } from "../../newton/smoothing/cone.js";
import { smooth } from "../../newton/smoothing/smooth.js";
import { Smoothed } from "../../newton/smoothing/state.js";
import { norm } from "../../newton/system.js";

const T = (name: string, value: number): number => Number(globalThis.process?.env[name] ?? value);
/** ρ starts here and falls by this factor a step. Below its floor, an LU without pivoting loses too many digits. */
const FIRST_REGULARISATION = T("R0", 1e-6);
const REGULARISATION_DECAY = T("RD", 0.2);
const LEAST_REGULARISATION = T("RMIN", 1e-10);

/** The path's neighbourhood, as ‖G‖ / (w√n). A wider one lets w fall sooner, at the risk of short steps later. */
const NEIGHBOURHOOD = T("NB", 0.5);
/** The factor by which a step aims to cut w. It is squared after a full step, and relaxed after a short one. */
const FIRST_CUT = T("C0", 0.2);
const BOLDEST_CUT = T("C1", 0.02);
const MILDEST_CUT = T("C2", 0.3);

const BACKTRACK = 0.6;
const SHORTEST_STEP = T("SS", 1e-6);
const SUFFICIENT_DECREASE = 1e-3;

/** The steps that may pass without halving the merit, when sharp and when smoothed. */
const SHARP_PATIENCE = T("SP", 3);
const SMOOTH_PATIENCE = T("MP", 30);

export class Newton {
  private readonly smoothed: Smoothed;
  private z: Float64Array;
  private trial: Float64Array;
  private readonly direction: Float64Array;
  private readonly force: Float64Array;
  private width = 0;
  private cut = 0;
  private regularisation = 0;
  private leastRegularisation = 0;
  /** The merit when it last halved, and the steps since. */
  private milestone = 0;
  private stepsSinceMilestone = 0;
  /** Whether the trajectory has yet to move to P(z). */
  private isStarting = false;
  private attempt = 0;

  constructor(
    private readonly model: Model,
    private readonly trajectory: Trajectory,
    private readonly linearisation: Linearisation,
    private readonly tolerance: number,
  ) {
    this.smoothed = new Smoothed(new Float64Array(model.size), linearisation.system.borderCount);
    [this.z, this.trial, this.direction, this.force] = [0, 1, 2, 3].map(() => new Float64Array(model.size));
  }

  /** Begins at an iterate, in the given units. Attempt 0 is sharp, and later ones are smoothed in different widths. */
  begin(from: Iterate, units: Float64Array, attempt: number): void {
    const { smoothed, z } = this;
    const { blocks, size } = this.model.lifting;
    const { scale, point, normal } = smoothed;
    scale.set(units);
    let start = 0;
    for (const block of blocks) {
      if (block.type === "secondOrderCone") rightAngleUnits(scale, start, block);
      start += block.dimension;
    }

    // z is x, pushed out along the normal that a projected step from x meets.
    const x = from.point.values;
    const value = from.value.values;
    for (let i = 0; i < size; i++) z[i] = x[i] - scale[i] ** 2 * value[i];
    smooth(smoothed, blocks, z, 0);
    let residual = 0;
    let points = 0;
    for (let i = 0; i < size; i++) {
      z[i] = x[i] - scale[i] * normal[i];
      residual = Math.max(residual, Math.abs(x[i] - point[i]) / scale[i]);
      points += (x[i] / scale[i]) ** 2;
    }
    const spread = Math.sqrt((Math.sqrt(points) * norm(normal)) / size);
    this.width =
      attempt === 0 ? 0 : Math.max(T("W0", 1) * residual, T("W1", 0.1) * spread) * [1, 0.01, 10][(attempt - 1) % 3];
    this.cut = FIRST_CUT;
    this.regularisation = FIRST_REGULARISATION;
    this.leastRegularisation = LEAST_REGULARISATION;
    this.milestone = Infinity;
    this.stepsSinceMilestone = 0;
    this.isStarting = true;
    this.attempt = attempt;
  }

  /** Puts an evaluated point into `next`, or gives up and returns false. */
  step(): boolean {
    if (this.isStarting) {
      this.isStarting = false;
      return this.visit(this.z, this.width);
    }
    const { current, next } = this.trajectory;
    const reach = NEIGHBOURHOOD * Math.sqrt(this.model.size);
    const misfit = this.misfit(current, 0);
    const merit = misfit + reach * this.width;
    if (T("TRACE", 0))
      console.log(
        this.attempt,
        "res",
        current.residual.toExponential(1),
        "g",
        (misfit / reach).toExponential(1),
        "w",
        this.width.toExponential(1),
        "rho",
        this.regularisation.toExponential(0),
        "err",
        this.linearisation.system.error.toExponential(0),
        "x",
        this.model.largest(current.point).toExponential(1),
        this.model.evaluations,
      );
    if (merit < this.milestone / 2) {
      this.milestone = merit;
      this.stepsSinceMilestone = 0;
    } else if (++this.stepsSinceMilestone >= (this.attempt === 0 ? SHARP_PATIENCE : SMOOTH_PATIENCE)) return false;

    const target = Math.min(this.width, this.cut * Math.max(this.width, misfit / reach));
    this.linearisation.moveTo(current);
    for (; this.regularisation < 10; this.regularisation *= 100) {
      if (!this.findDirection(target)) return false;
      const length = this.linearisation.system.error < T("ERR", 0.1) ? this.search(target, merit, reach) : 0;
      if (length > 0) {
        this.cut =
          length === 1
            ? Math.max(this.cut ** 2, BOLDEST_CUT)
            : length < 0.5
              ? Math.min(Math.sqrt(this.cut), MILDEST_CUT)
              : this.cut;
        this.regularisation = Math.max(REGULARISATION_DECAY * this.regularisation, this.leastRegularisation);
        if (next.residual <= this.tolerance && this.width > 0) this.sharpen();
        return true;
      }
      if (T("TRACE", 0)) console.log("  fail", this.linearisation.system.error);
      if (this.attempt === 0 && this.linearisation.system.error < 0.1) return false;
      smooth(this.smoothed, this.model.lifting.blocks, this.z, this.width);
    }
    return false;
  }

  /** Evaluates `next` at the smoothed projection of z. */
  private visit(z: Float64Array, width: number): boolean {
    const { model, smoothed } = this;
    const { next } = this.trajectory;
    smooth(smoothed, model.lifting.blocks, z, width);
    next.point.values.set(smoothed.point);
    model.project(next.point);
    return model.evaluate(next);
  }

  /** ‖G + ρ(x − xₖ)‖ in scaled units, for the iterate of the last smoothing. It leaves −G in `force`. */
  private misfit(iterate: Iterate, regularisation: number): number {
    const { force } = this;
    const { scale, normal } = this.smoothed;
    const x = iterate.point.values;
    const value = iterate.value.values;
    const centre = this.trajectory.current.point.values;
    let squares = 0;
    for (let i = 0; i < force.length; i++) {
      force[i] = normal[i] - scale[i] * value[i];
      squares += ((regularisation * (x[i] - centre[i])) / scale[i] - force[i]) ** 2;
    }
    return Math.sqrt(squares);
  }

  /** Newton's direction for G = 0 at the width `target`: Δz = Δx − Δs, where Δs = G + (J + ρ)Δx. */
  private findDirection(target: number): boolean {
    const { force, direction, smoothed, regularisation, linearisation } = this;
    const { system } = linearisation;
    const change = this.width > 0 ? (target / this.width) ** 2 - 1 : 0;
    this.misfit(this.trajectory.current, 0);
    for (let i = 0; i < force.length; i++) {
      direction[i] = force[i];
      force[i] += change * smoothed.push[i];
    }
    if (!system.solve(linearisation.factorisation(), smoothed, regularisation, force)) return false;
    const { move, response } = system;
    for (let i = 0; i < force.length; i++) {
      direction[i] = smoothed.scale[i] * (direction[i] + (1 - regularisation) * move[i] - response[i]);
    }
    return true;
  }

  /** Backtracks on the merit ‖G‖ + reach · w, and moves z and w. Returns the share of the step taken, or 0. */
  private search(target: number, merit: number, reach: number): number {
    const { z, trial, direction } = this;
    // A full active-set step on an affine map often raises the merit on its way to the answer.
    const isTrusted = this.attempt === 0 && this.linearisation.jacobian.isConstant;
    for (let length = 1; length > SHORTEST_STEP; length *= BACKTRACK) {
      const width = Math.sqrt((1 - length) * this.width ** 2 + length * target ** 2);
      for (let i = 0; i < z.length; i++) trial[i] = z[i] + length * direction[i];
      if (!this.visit(trial, width)) continue;
      const { next } = this.trajectory;
      const falls =
        this.misfit(next, this.regularisation) + reach * width <= (1 - SUFFICIENT_DECREASE * length) * merit;
      if (!(falls || isTrusted || next.residual <= this.tolerance)) continue;
      this.z = trial;
      this.trial = z;
      this.width = width;
      return length;
    }
    return 0;
  }

  /** Ends on P(z) itself if that is an answer too, so that a variable at its bound is exactly there. */
  private sharpen(): void {
    if (!(this.visit(this.z, 0) && this.trajectory.next.residual <= this.tolerance)) this.visit(this.z, this.width);
    else this.width = 0;
  }
}
