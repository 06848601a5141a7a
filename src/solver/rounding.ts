// A residual counts as no smaller than the rounding error of its terms, so that "solved" is never an accident.
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { type Block, type BlockOf, type CheckedMatrix, isBox } from "../problem/checked.js";
import { productWithSizes } from "./entries.js";

export const UNIT_ROUNDOFF = Number.EPSILON / 2;

/** A sum or a norm of such values may overflow, and then only the projection onto a box is to be trusted. */
export const NEAR_OVERFLOW = 1e300;

/** How far a point is from the slab of a section. It is more than rounding only if the projection overflowed. */
function distanceToSlab({ weights, min, max }: BlockOf<"boxSection">, x: Float64Array, start: number): number {
  let level = 0;
  let size = 0;
  let squares = 0;
  for (let k = 0; k < weights.length; k++) {
    level += weights[k] * x[start + k];
    size += Math.abs(weights[k] * x[start + k]);
    squares += weights[k] ** 2;
  }
  const excess = Math.max(min - level, level - max) - (weights.length + 4) * Number.EPSILON * size;
  return excess > 0 ? excess / Math.sqrt(squares) : 0;
}

/** Whether a residual of 0 in coordinate k of a block, which is at `x`, can be the work of a bound. */
function isOnBound(block: Block, k: number, x: number): boolean {
  if (isBox(block)) return true;
  if (block.type === "boxSection") return x === 0 && (block.lower[k] === 0 || block.upper[k] === 0);
  return x === 0 && block.type !== "ball";
}

/** What a value must exceed to press: on a simplex the least value, and at a cone's apex the pull of its tail. */
function balanceOf(block: Block, value: Float64Array, start: number): number {
  const end = start + block.dimension;
  if (block.type === "secondOrderCone") {
    let squares = 0;
    for (let i = start + 1; i < end; i++) squares += (block.slope * value[i]) ** 2;
    return Math.sqrt(squares);
  }
  if (block.type !== "simplex") return 0;
  let least = Infinity;
  for (let i = start; i < end; i++) least = Math.min(least, value[i]);
  return least;
}

export class RoundingFloor {
  /** For each coordinate of x, the size of the terms that Bᵀt, B·pick and Aᵀy add to its value. */
  private added?: Float64Array;
  private scratch?: [Float64Array, Float64Array];
  private readonly addsTerms: boolean;
  private readonly isBox: boolean;

  constructor(private readonly vi: Inequality) {
    this.addsTerms = vi.lifting.rows > 0 || "over" in vi.problem.operator;
    this.isBox = vi.lifting.blocks.every(isBox);
  }

  at(iterate: Iterate): number {
    // The residual of a box has no cancellation.
    if (this.isBox && !this.addsTerms) return 0;
    const { vi } = this;
    const { blocks, dimension, selections } = vi.lifting;
    vi.residualOf(iterate);
    if (this.addsTerms) this.measureAddedTerms(iterate);
    let squares = 0;
    for (let k = 0, start = 0; start < dimension + selections; start += blocks[k++].dimension) {
      squares += this.squaredErrorOf(blocks[k], start, iterate);
    }
    // It is an estimate. Kept to a few digits, it ties between neighbouring points, and the first stays the best.
    return Math.fround(Math.sqrt(squares));
  }

  private squaredErrorOf(block: Block, start: number, iterate: Iterate): number {
    const { added } = this;
    const x = iterate.point.values;
    const value = iterate.value.values;
    const gap = this.vi.gap.values;
    const end = start + block.dimension;
    const subtracts = !isBox(block);
    const isBall = block.type === "ball";
    const balance = balanceOf(block, value, start);

    let ofPoint = block.type === "boxSection" ? distanceToSlab(block, x, start) ** 2 : 0;
    let ofValue = 0;
    let inPlay = 0;
    for (let i = start; i < end; i++) {
      if (subtracts && Math.abs(value[i]) > NEAR_OVERFLOW) return Infinity;
      // A ball's projection shrinks the error of a large value along with the value.
      const terms = (added && i < added.length ? added[i] : 0) + (subtracts && !isBall ? Math.abs(value[i]) : 0);
      // A coordinate that is pressed against its bound, by more than rounding could undo, has no error.
      const pressure = Math.abs(value[i] - (block.type === "secondOrderCone" && i > start ? 0 : balance));
      if (gap[i] === 0 && isOnBound(block, i - start, x[i]) && pressure > 4 * UNIT_ROUNDOFF * terms) continue;
      inPlay++;
      ofValue += (UNIT_ROUNDOFF * terms) ** 2;
      const center = isBall ? Math.abs(block.center[i - start]) : 0;
      if (subtracts) ofPoint += (UNIT_ROUNDOFF * (Math.abs(x[i]) + center)) ** 2;
    }
    // At a vertex of a simplex, the one value in play is compared with no other.
    return block.type === "simplex" && inPlay < 2 ? ofPoint : ofPoint + ofValue;
  }

  private measureAddedTerms({ point }: Iterate): void {
    const { vi } = this;
    const { operator, constraints } = vi.problem;
    const { dimension, selections } = vi.lifting;
    this.added = this.added?.fill(0) ?? new Float64Array(dimension);
    if (operator.type === "family") this.addTerms(operator.matrix, false, vi.heap.numbers, vi.pickAddress() / 8);
    if (operator.type === "subdifferential") this.addTerms(operator.matrix, true, point.values, dimension);
    if (constraints) this.addTerms(constraints.matrix, true, point.values, dimension + selections);
  }

  private addTerms(matrix: CheckedMatrix, transposed: boolean, vector: Float64Array, first: number): void {
    const added = this.added as Float64Array;
    this.scratch ??= [added.slice(), added.slice()];
    const [sums, sizes] = this.scratch;
    productWithSizes(matrix, transposed, vector, first, sums, sizes);
    for (let i = 0; i < added.length; i++) added[i] += sizes[i];
  }
}
