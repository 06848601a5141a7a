// Newton's method on Robinson's normal map, G(z) = F(x) − (x − z) with x = P(z). Every x that it tries is in the set.
//
// With the projection itself it is sharp: an active-set method, exact in a few steps when it works. With the projection
// smoothed to a width w, it follows the central path G = 0 as w falls. Each step is a proximal one, for F + ρ(x − xₖ),
// so a singular Jacobian does no harm.
import type { Inequality, Iterate } from "../../inequality/inequality.js";
import { norm } from "../../inequality/norm.js";
import type { Trajectory } from "../../inequality/trajectory.js";
import type { Linearisation } from "../../newton/linearisation.js";
import { Regularisation } from "../../newton/regularisation.js";
import { rightAngleUnits } from "../../newton/smoothing/cone.js";
import { smooth } from "../../newton/smoothing/smooth.js";
import { Smoothed } from "../../newton/smoothing/state.js";
import type { Excursion } from "./excursion.js";

/** ρ at first. Where no step passes it is raised by this factor, until it dwarfs the scaled Jacobian. */
const FIRST_REGULARISATION = 1e-6;
const STIFFENING = 100;
const GREATEST_REGULARISATION = 10;

/** The first w is the scaled residual, but at least this share of a typical √(x·s). */
const SPREAD_SHARE = 0.1;
/** The path's neighbourhood, as ‖G‖ / (w√n). A wider one lets w fall sooner, at the risk of short steps later. */
const NEIGHBOURHOOD = 0.2;
/** The factor by which a step aims to cut w. It is squared after a full step, and relaxed after a short one. */
const FIRST_CUT = 0.2;
const BOLDEST_CUT = 0.02;
const MILDEST_CUT = 0.3;
/** A step this short outside the neighbourhood says that w fell too soon. It then rises, by at most this factor. */
const CRAWL = 0.05;
const WIDENING = 10;

const BACKTRACK = 0.6;
const SHORTEST_STEP = 1e-3;
const SUFFICIENT_DECREASE = 1e-3;

/** The steps that may pass without halving the merit, when sharp and when smoothed. */
const SHARP_PATIENCE = 3;
const SMOOTH_PATIENCE = 30;

export class SmoothingNewton implements Excursion {
  private readonly smoothed: Smoothed;
  private readonly regularisation = new Regularisation();
  /** The merit is ‖G‖ + reach · w. */
  private readonly reach: number;
  private z: Float64Array;
  private trial: Float64Array;
  private readonly direction: Float64Array;
  private readonly force: Float64Array;
  private width = 0;
  private cut = 0;
  /** The merit when it last halved, and the steps since. */
  private milestone = 0;
  private idleSteps = 0;
  /** Whether the trajectory stands at the smoothed projection of z. */
  private isInPlace = false;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    private readonly linearisation: Linearisation,
    private readonly tolerance: number,
  ) {
    this.smoothed = new Smoothed(new Float64Array(vi.size), linearisation.system.borderCount);
    this.reach = NEIGHBOURHOOD * Math.sqrt(vi.size);
    [this.z, this.trial, this.direction, this.force] = [0, 1, 2, 3].map(() => new Float64Array(vi.size));
  }

  /** Begins at an iterate, in the given units, with this multiple of the usual width. 0 is sharp. */
  begin(from: Iterate, units: Float64Array, smoothing: number): void {
    const { smoothed, z } = this;
    const { blocks, size } = this.vi.lifting;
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
    let squares = 0;
    for (let i = 0; i < size; i++) {
      z[i] = x[i] - scale[i] * normal[i];
      residual = Math.max(residual, Math.abs(x[i] - point[i]) / scale[i]);
      squares += (x[i] / scale[i]) ** 2;
    }
    const spread = Math.sqrt((Math.sqrt(squares) * norm(normal)) / size);
    this.width = smoothing * Math.max(residual, SPREAD_SHARE * spread);
    this.cut = FIRST_CUT;
    this.regularisation.reset(FIRST_REGULARISATION);
    this.milestone = Infinity;
    this.idleSteps = 0;
    this.isInPlace = false;
  }

  step(): boolean {
    if (!this.isInPlace) {
      this.isInPlace = true;
      return this.visit(this.z, this.width);
    }
    const { regularisation, width, reach } = this;
    const misfit = this.misfit(this.trajectory.current, 0);
    const merit = misfit + reach * width;
    if (merit < this.milestone / 2) {
      this.milestone = merit;
      this.idleSteps = 0;
    } else if (++this.idleSteps >= (width > 0 ? SMOOTH_PATIENCE : SHARP_PATIENCE)) return false;

    const target = Math.min(width, this.cut * Math.max(width, misfit / reach));
    this.linearisation.moveTo(this.trajectory.current);
    while (regularisation.weight < GREATEST_REGULARISATION && this.findDirection(target)) {
      if (!regularisation.accepts(this.linearisation.system.error)) continue;
      const length = this.search(target, merit);
      if (length > 0) {
        this.adapt(length);
        return true;
      }
      if (width === 0) break;
      regularisation.weight *= STIFFENING;
      smooth(this.smoothed, this.vi.lifting.blocks, this.z, width);
    }
    return false;
  }

  /** Evaluates `next` at the smoothed projection of z. */
  private visit(z: Float64Array, width: number): boolean {
    const { vi, smoothed } = this;
    const { next } = this.trajectory;
    smooth(smoothed, vi.lifting.blocks, z, width);
    next.point.values.set(smoothed.point);
    vi.project(next.point);
    return vi.evaluate(next);
  }

  /** ‖G + ρ(x − xₖ)‖ in scaled units, for the iterate of the last smoothing. It leaves −G in `force`. */
  private misfit(iterate: Iterate, weight: number): number {
    const { force } = this;
    const { scale, normal } = this.smoothed;
    const x = iterate.point.values;
    const value = iterate.value.values;
    const centre = this.trajectory.current.point.values;
    let squares = 0;
    for (let i = 0; i < force.length; i++) {
      force[i] = normal[i] - scale[i] * value[i];
      squares += ((weight * (x[i] - centre[i])) / scale[i] - force[i]) ** 2;
    }
    return Math.sqrt(squares);
  }

  /** Newton's direction for G = 0 at the width `target`: Δz = Δx − Δs, where Δs = G + (J + ρ)Δx. False if time ran out. */
  private findDirection(target: number): boolean {
    const { force, direction, smoothed } = this;
    const { weight } = this.regularisation;
    const { system } = this.linearisation;
    const factorisation = this.linearisation.factorisation();
    if (!system.factor(factorisation, smoothed, weight)) return false;

    const change = this.width > 0 ? (target / this.width) ** 2 - 1 : 0;
    this.misfit(this.trajectory.current, 0);
    direction.set(force);
    for (let i = 0; i < force.length; i++) force[i] += change * smoothed.push[i];
    system.solve(factorisation, smoothed.scale, force);
    for (let i = 0; i < force.length; i++) {
      direction[i] = smoothed.scale[i] * (direction[i] + (1 - weight) * system.move[i] - system.response[i]);
    }
    return true;
  }

  /** Backtracks on the merit, and moves z and w. Returns the share of the step that it took, or 0. */
  private search(target: number, merit: number): number {
    const { z, trial, direction } = this;
    const { next } = this.trajectory;
    // A full active-set step on an affine map often raises the merit on its way to the answer.
    const isTrusted = this.width === 0 && this.linearisation.jacobian.isConstant;
    for (let length = 1; length > SHORTEST_STEP; length *= BACKTRACK) {
      const width = Math.sqrt((1 - length) * this.width ** 2 + length * target ** 2);
      for (let i = 0; i < z.length; i++) trial[i] = z[i] + length * direction[i];
      if (!this.visit(trial, width)) continue;
      const trialMerit = this.misfit(next, this.regularisation.weight) + this.reach * width;
      if (isTrusted || trialMerit <= (1 - SUFFICIENT_DECREASE * length) * merit || next.residual <= this.tolerance) {
        this.z = trial;
        this.trial = z;
        this.width = width;
        return length;
      }
    }
    return 0;
  }

  /** Sets the next step's cut, ρ and w by how this one went. */
  private adapt(length: number): void {
    const { next } = this.trajectory;
    this.regularisation.relax();
    if (length === 1) this.cut = Math.max(this.cut ** 2, BOLDEST_CUT);
    else if (length < 0.5) this.cut = Math.min(Math.sqrt(this.cut), MILDEST_CUT);
    if (this.width === 0) return;

    if (next.residual <= this.tolerance) {
      // End on P(z) itself if that is an answer too, so that a variable at its bound is exactly there.
      if (this.visit(this.z, 0) && next.residual <= this.tolerance) this.width = 0;
      else this.visit(this.z, this.width);
    } else if (length < CRAWL) {
      const fitting = this.misfit(next, 0) / this.reach;
      this.isInPlace = fitting <= this.width;
      if (!this.isInPlace) this.width = Math.min(fitting, WIDENING * this.width);
    }
  }
}
