// Mehrotra's predictor-corrector method (1992) with a proximal term, for an affine map on a box: a linear or quadratic
// program, or a complementarity problem. Unlike a smoothed Newton step, its step does not depend on the units of x and
// F, so it copes with the degenerate and badly scaled programs on which that one crawls.
//
// Each finite bound has a gap g > 0 and a dual s > 0. With sign = 1 at a lower bound and −1 at an upper one, it solves
//
//     F(x) = Σ sign·s        sign·(x − bound) = g        g·s = μ → 0,
//
// none of which need hold at the start. So x may leave the box, and the trajectory follows P(x).
import type { Inequality } from "../../inequality/inequality.js";
import type { Trajectory } from "../../inequality/trajectory.js";
import type { Linearisation } from "../../newton/linearisation.js";
import { Regularisation } from "../../newton/regularisation.js";
import { isBox, writeBounds } from "../../problem/checked.js";
import type { Excursion } from "./excursion.js";

/** The share of the way to the nearest zero of a gap or a dual that a step may go. */
const TO_BOUNDARY = 0.99;
const FIRST_REGULARISATION = 1e-8;

/** The steps that may pass without halving the residual, or halving μ while it is above this share of tolerance². */
const PATIENCE = 15;
const NEGLIGIBLE_MU = 1e-6;

/** A bound this far away, such as 1e10 written for infinity, would only spoil the start. P(x) still respects it. */
const FAR = 1e9;

export class InteriorPoint implements Excursion {
  /** The derivative that Newton's system is given. */
  readonly scale: Float64Array;
  readonly slope: Float64Array;
  private readonly x: Float64Array;
  /** F(x) in scaled units, and the right side of a solve. */
  private readonly value: Float64Array;
  private readonly force: Float64Array;
  /** These have the lower bounds first, then the upper ones. An infinite bound has a dual of 0. */
  private readonly bounds: Float64Array;
  private readonly gaps: Float64Array;
  private readonly duals: Float64Array;
  private readonly gapMoves: Float64Array;
  private readonly dualMoves: Float64Array;
  private boundCount = 0;
  private readonly regularisation = new Regularisation();
  private steps = 0;
  private idleSteps = 0;
  /** μ and the residual when each last halved. */
  private milestone = 0;
  private residualMilestone = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly trajectory: Trajectory,
    private readonly linearisation: Linearisation,
    private readonly tolerance: number,
  ) {
    const vectors = (length: number): Float64Array[] => Array.from({ length: 5 }, () => new Float64Array(length));
    [this.scale, this.slope, this.x, this.value, this.force] = vectors(vi.size);
    [this.bounds, this.gaps, this.duals, this.gapMoves, this.dualMoves] = vectors(2 * vi.size);
  }

  static suits(vi: Inequality, { jacobian }: Linearisation): boolean {
    return jacobian.isConstant && jacobian.size === vi.size && vi.lifting.blocks.every(isBox);
  }

  begin(units: Float64Array): void {
    const { size, blocks } = this.vi.lifting;
    const { bounds, duals } = this;
    this.scale.set(units);
    writeBounds(blocks, bounds.subarray(0, size), bounds.subarray(size));
    this.boundCount = 0;
    for (let k = 0; k < 2 * size; k++) {
      duals[k] = Number(Math.abs(bounds[k]) < FAR && bounds[k % size] < bounds[size + (k % size)]);
      this.boundCount += duals[k];
    }
    this.gaps.fill(1);
    this.regularisation.reset(FIRST_REGULARISATION);
    this.steps = this.idleSteps = 0;
    this.milestone = this.residualMilestone = Infinity;
  }

  step(): boolean {
    if (this.steps++ === 0) return this.start();
    const mu = this.meanProduct(0);
    if (!this.isGaining(mu, this.trajectory.current.residual)) return false;
    do {
      if (!this.factor()) return false;
      this.findMoves(0, 0);
    } while (!this.regularisation.accepts(this.linearisation.system.error));
    this.regularisation.relax();

    const centring = mu > 0 ? Math.min(this.meanProduct(this.longestStep(1)) / mu, 1) ** 3 : 0;
    this.findMoves(centring * mu, 1);
    if (!this.move(TO_BOUNDARY * this.longestStep(1 / TO_BOUNDARY))) return false;
    return this.trajectory.next.residual > this.tolerance || this.snap() || this.visit();
  }

  private isGaining(mu: number, residual: number): boolean {
    this.idleSteps++;
    if (residual < this.residualMilestone / 2) {
      this.residualMilestone = residual;
      this.idleSteps = 0;
    }
    if (mu < this.milestone / 2 && mu > NEGLIGIBLE_MU * this.tolerance ** 2) {
      this.milestone = mu;
      this.idleSteps = 0;
    }
    return this.idleSteps < PATIENCE;
  }

  /** Puts each variable that presses on a bound exactly there, and a slack row's multiplier at 0, if that solves too. */
  private snap(): boolean {
    const { vi, bounds, gaps, duals } = this;
    const { size, rows } = vi.lifting;
    const { next } = this.trajectory;
    const point = next.point.values;
    for (let i = 0, k = size; i < size; i++, k++) {
      if (duals[i] > gaps[i]) point[i] = bounds[i];
      else if (duals[k] > gaps[k]) point[i] = bounds[k];
      else if (i >= size - rows && bounds[i] < bounds[k]) point[i - rows] = 0;
    }
    return vi.evaluate(next) && next.residual <= this.tolerance;
  }

  /** From the point nearest 0, one step with all gaps and duals 1. They are then shifted to be positive, and balanced. */
  private start(): boolean {
    const { gaps, duals, gapMoves, dualMoves, bounds, x } = this;
    for (let i = 0; i < x.length; i++) x[i] = Math.min(Math.max(0, bounds[i]), bounds[x.length + i]);
    if (!(this.visit() && this.factor())) return false;
    this.findMoves(-1, 0);
    let gapShift = 0;
    let dualShift = 0;
    for (let k = 0; k < gaps.length; k++) {
      if (duals[k] === 0) continue;
      gapShift = Math.max(gapShift, -1.5 * (1 + gapMoves[k]));
      dualShift = Math.max(dualShift, -1.5 * (1 + dualMoves[k]));
    }
    let products = 0;
    let gapSum = 0;
    let dualSum = 0;
    for (let k = 0; k < gaps.length; k++) {
      if (duals[k] === 0) continue;
      products += (1 + gapMoves[k] + gapShift) * (1 + dualMoves[k] + dualShift);
      gapSum += 1 + gapMoves[k] + gapShift;
      dualSum += 1 + dualMoves[k] + dualShift;
    }
    gapShift += products / (2 * dualSum) || 1;
    dualShift += products / (2 * gapSum) || 1;
    for (let k = 0; k < gaps.length; k++) {
      if (duals[k] === 0) continue;
      gapMoves[k] += gapShift;
      dualMoves[k] += dualShift;
    }
    return this.move(1);
  }

  private factor(): boolean {
    const { slope, gaps, duals, bounds, linearisation } = this;
    for (let i = 0, k = slope.length; i < slope.length; i++, k++) {
      slope[i] = bounds[i] < bounds[k] ? 1 / (1 + duals[i] / gaps[i] + duals[k] / gaps[k]) : 0;
    }
    return linearisation.system.factor(linearisation.factorisation(), this, this.regularisation.weight);
  }

  /** Newton's direction toward g·s = target. A corrector allows for the product of the last direction's moves. */
  private findMoves(target: number, corrector: 0 | 1): void {
    const { x, scale, force, bounds, gaps, duals, gapMoves, dualMoves, linearisation } = this;
    const size = x.length;
    for (let i = 0; i < size; i++) force[i] = -this.value[i];
    for (let k = 0; k < 2 * size; k++) {
      if (duals[k] === 0) continue;
      const sign = k < size ? 1 : -1;
      const i = k < size ? k : k - size;
      // The moves as they would be if x stood still.
      const product = target - (corrector ? gapMoves[k] * dualMoves[k] : 0);
      gapMoves[k] = (sign * (x[i] - bounds[k])) / scale[i] - gaps[k];
      dualMoves[k] = (product - duals[k] * gapMoves[k]) / gaps[k] - duals[k];
      force[i] += sign * (duals[k] + dualMoves[k]);
    }
    linearisation.system.solve(linearisation.factorisation(), scale, force);
    const { move } = linearisation.system;
    for (let k = 0; k < 2 * size; k++) {
      if (duals[k] === 0) continue;
      const change = k < size ? move[k] : -move[k - size];
      gapMoves[k] += change;
      dualMoves[k] -= (duals[k] * change) / gaps[k];
    }
  }

  /** How far along the moves every gap and dual stays positive. */
  private longestStep(limit: number): number {
    const { gaps, duals, gapMoves, dualMoves } = this;
    let length = limit;
    for (let k = 0; k < gaps.length; k++) {
      if (duals[k] === 0) continue;
      if (gaps[k] + length * gapMoves[k] < 0) length = -gaps[k] / gapMoves[k];
      if (duals[k] + length * dualMoves[k] < 0) length = -duals[k] / dualMoves[k];
    }
    return length;
  }

  /** μ after a step of this length. */
  private meanProduct(length: number): number {
    const { gaps, duals, gapMoves, dualMoves } = this;
    let sum = 0;
    for (let k = 0; k < gaps.length; k++) {
      if (duals[k] > 0) sum += (gaps[k] + length * gapMoves[k]) * (duals[k] + length * dualMoves[k]);
    }
    return sum / (this.boundCount || 1);
  }

  private move(length: number): boolean {
    const { x, scale, gaps, duals } = this;
    const { move } = this.linearisation.system;
    for (let i = 0; i < x.length; i++) x[i] += length * scale[i] * move[i];
    for (let k = 0; k < gaps.length; k++) {
      if (duals[k] === 0) continue;
      gaps[k] += length * this.gapMoves[k];
      duals[k] += length * this.dualMoves[k];
    }
    return this.visit();
  }

  /** Evaluates `next` at P(x), and from that F(x) = F(P(x)) + J (x − P(x)). */
  private visit(): boolean {
    const { vi, x, force, value, scale } = this;
    const { next } = this.trajectory;
    next.point.values.set(x);
    vi.project(next.point);
    if (!vi.evaluate(next)) return false;
    const point = next.point.values;
    const atPoint = next.value.values;
    for (let i = 0; i < x.length; i++) force[i] = x[i] - point[i];
    this.linearisation.system.matrix.multiply(force, value);
    vi.evaluations++;
    for (let i = 0; i < x.length; i++) value[i] = scale[i] * (value[i] + atPoint[i]);
    return true;
  }
}
