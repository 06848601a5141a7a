// Newton's linear system, (J + ρI + P′⁻¹ − I) Δx = b, in scaled units.
//
// It is solved for Δx = S v, with S² the diagonal of P′: then every entry is of size 1 or less, and a variable held at
// its bound drops out. Its unknowns are v, a formula's extra unknowns, and one for each border of a block. For a
// monotone J its symmetric part is positive definite.
import type { Inequality } from "../inequality/inequality.js";
import { norm } from "../inequality/norm.js";
import type { Factorisation } from "./factorisation.js";
import type { Jacobian } from "./jacobian.js";
import { bordersOf } from "./smoothing/smooth.js";
import type { Smoothed } from "./smoothing/state.js";
import { Triplets } from "./triplets.js";

/** Refinement stops at this error, relative to the right side, or when a round no longer halves it. */
const ACCURACY = 1e-8;
const MAX_REFINEMENTS = 6;

/** On a box, the slopes are all that there is to the derivative. */
type Derivative = Smoothed | Pick<Smoothed, "scale" | "slope">;

export class NewtonSystem {
  readonly matrix: Triplets;
  readonly borderCount: number;
  /** Of the last solve: what is left of its right side, as a share of it. */
  error = 0;
  /** Of the last solve: Δx and J Δx, in scaled units. */
  readonly move: Float64Array;
  readonly response: Float64Array;
  private readonly units: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly solution: Float64Array;
  private readonly remainder: Float64Array;

  constructor(
    private readonly vi: Inequality,
    private readonly jacobian: Jacobian,
  ) {
    const { size, entries } = NewtonSystem.shapeOf(vi, jacobian);
    this.matrix = new Triplets(size, entries);
    this.borderCount = size - jacobian.size;
    [this.move, this.response, this.units, this.diagonal, this.solution, this.remainder] = [0, 1, 2, 3, 4, 5].map(
      () => new Float64Array(size),
    );
    jacobian.writePattern(this.matrix);

    const { rows, columns } = this.matrix;
    let k = jacobian.entries;
    let border = jacobian.size;
    let start = 0;
    for (const block of vi.lifting.blocks) {
      for (let which = 0; which < bordersOf(block); which++, border++) {
        for (let i = start; i < start + block.dimension; i++, k += 2) {
          rows[k] = columns[k + 1] = i;
          columns[k] = rows[k + 1] = border;
        }
      }
      start += block.dimension;
    }
  }

  static shapeOf(vi: Inequality, jacobian: Jacobian): { size: number; entries: number } {
    let { size, entries } = jacobian;
    for (const block of vi.lifting.blocks) {
      size += bordersOf(block);
      entries += 2 * bordersOf(block) * block.dimension;
    }
    return { size, entries };
  }

  /** Factors the system for the derivative of a projection. False if time ran out. */
  factor(factorisation: Factorisation, derivative: Derivative, regularisation: number): boolean {
    const { units, diagonal } = this;
    const { size } = this.vi;
    const { scale, slope } = derivative;
    for (let i = 0; i < size; i++) {
      units[i] = scale[i] * Math.sqrt(slope[i]);
      diagonal[i] = 1 - slope[i] + regularisation * slope[i];
    }
    units.fill(1, size);
    diagonal.fill(-1, size);
    if (this.borderCount > 0) this.writeBorders(derivative as Smoothed, regularisation);
    return factorisation.factor(units, diagonal);
  }

  /** Solves with the right side `force`, which it overwrites, and fills in `move`, `response` and `error`. */
  solve(factorisation: Factorisation, scale: Float64Array, force: Float64Array): void {
    const { move, response, units, solution, remainder } = this;
    const { size } = this.vi;
    for (let i = 0; i < size; i++) force[i] *= units[i] / scale[i];
    solution.fill(0);
    remainder.fill(0).set(force);
    const initial = norm(remainder);
    this.error = 1;
    for (let round = 0; round <= MAX_REFINEMENTS; round++) {
      factorisation.solve(remainder);
      for (let i = 0; i < solution.length; i++) {
        solution[i] += remainder[i];
        move[i] = units[i] * solution[i];
      }
      this.matrix.multiply(move, response, this.jacobian.entries);
      this.vi.evaluations++;
      const previous = this.error;
      this.error = factorisation.isStable ? 0 : this.measureRemainder(force) / (initial || 1);
      if (!(this.error > ACCURACY && this.error < previous / 2)) break;
    }
    for (let i = 0; i < size; i++) {
      move[i] /= scale[i];
      response[i] *= scale[i];
    }
  }

  private measureRemainder(force: Float64Array): number {
    const { move, response, units, diagonal, solution, remainder } = this;
    const { rows, columns, values, count } = this.matrix;
    remainder.set(response);
    for (let k = this.jacobian.entries; k < count; k++) remainder[rows[k]] += values[k] * move[columns[k]];
    for (let i = 0; i < remainder.length; i++) {
      remainder[i] = (i < force.length ? force[i] : 0) - units[i] * remainder[i] - diagonal[i] * solution[i];
    }
    return norm(remainder);
  }

  /** weight · b bᵀ is what is left when the unknown of the border [ weight·b ; −bᵀ 1 ] is eliminated. */
  private writeBorders({ borders, weights }: Smoothed, regularisation: number): void {
    const { units, diagonal, jacobian } = this;
    const { values } = this.matrix;
    let k = jacobian.entries;
    let border = 0;
    let start = 0;
    for (const block of this.vi.lifting.blocks) {
      for (let which = 0; which < bordersOf(block); which++, border++) {
        // A large weight goes into the corner, as its inverse. An infinite one, an equation, is regularised as J is.
        const weight = weights[border];
        diagonal[jacobian.size + border] = weight > 1 ? Math.max(1 / weight, regularisation) : 1;
        for (let i = start; i < start + block.dimension; i++, k += 2) {
          const entry = units[i] > 0 ? borders[which][i] / units[i] : 0;
          values[k] = Math.min(weight, 1) * entry;
          values[k + 1] = -entry;
        }
      }
      start += block.dimension;
    }
  }
}
