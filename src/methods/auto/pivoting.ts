// The lean path: a small dense affine problem on a box is solved by principal pivoting, in one call of the kernel.

import type { Inequality, Iterate } from "../../inequality/inequality.js";
import type { Region } from "../../kernel/arena.js";
import type { Address } from "../../kernel/kernel.js";
import { MAX_PIVOTING_SIZE, PIVOTING_PADDING, PivotingField, WORK_VECTORS } from "../../kernel/records.js";
import { isBox, writeBounds } from "../../problem/checked.js";

/** Up to here the eliminations stay in cache and take milliseconds. Beyond, a blocked LU makes better use of memory. */
const LARGEST_SIZE = Math.min(768, MAX_PIVOTING_SIZE);

/** Random problems need about half a pivot a variable. Far more than that is a cycle, or a case for another method. */
const PIVOTS_PER_VARIABLE = 2;
const SPARE_PIVOTS = 8;

export type Input = "matrix" | "offset" | "lower" | "upper" | "start";

export class Pivoting {
  /** The bounds of all the blocks together. */
  readonly lower: Region;
  readonly upper: Region;
  private readonly record: Address;
  private readonly scalars: Region;

  private constructor(
    private readonly vi: Inequality,
    readonly matrix: Float64Array,
    readonly offset: Float64Array,
  ) {
    const { arena, heap, size } = vi;
    const maxPivots = PIVOTS_PER_VARIABLE * size + SPARE_PIVOTS;
    const padded = Math.ceil(size / PIVOTING_PADDING) * PIVOTING_PADDING;
    this.lower = vi.vector();
    this.upper = vi.vector();
    this.scalars = arena.region(2);
    this.record = arena.reserve(PivotingField.bytes);
    heap.setWord(this.record + PivotingField.size, size);
    heap.setWord(this.record + PivotingField.maxPivots, maxPivots);
    heap.setWord(this.record + PivotingField.work, arena.reserve(8 * padded * (WORK_VECTORS + maxPivots)));
    heap.setWord(this.record + PivotingField.places, arena.reserve(4 * maxPivots));
    heap.setWord(this.record + PivotingField.sizes, arena.reserve(8 * maxPivots));
  }

  /** Undefined unless the problem is of the right kind. */
  static of(vi: Inequality): Pivoting | undefined {
    const { operator, constraints } = vi.problem;
    if (operator.type !== "affine" || operator.matrix.indptr || constraints || vi.size > LARGEST_SIZE) return undefined;
    return vi.lifting.blocks.every(isBox) ? new Pivoting(vi, operator.matrix.data, operator.offset) : undefined;
  }

  /** The kernel reuses the eliminations of the last solve until this is called. */
  forgetMatrix(): void {
    this.vi.heap.setWord(this.record + PivotingField.storedPivots, 0);
  }

  /** Points every input at the problem's present values, and the start at `start`. */
  aimAtProblem(start: Address): void {
    writeBounds(this.vi.lifting.blocks, this.lower.values, this.upper.values);
    this.aim("matrix", this.vi.layout.vector(this.matrix), 0);
    this.aim("offset", this.vi.layout.vector(this.offset), 0);
    this.aim("lower", this.lower.address, 0);
    this.aim("upper", this.upper.address, 0);
    this.aim("start", start, 0);
  }

  /** With a finite limit, the kernel's residual is the final check: it is NaN where rounding could exceed the limit. */
  tolerateRounding(limit: number): void {
    this.vi.heap.setNumber(this.record + PivotingField.toleratedRounding, limit);
  }

  /** Instance k reads the input at `address` + k · `stride`. */
  aim(input: Input, address: Address, stride: number): void {
    this.vi.heap.setWord(this.record + PivotingField[input], address);
    this.vi.heap.setWord(this.record + PivotingField[input] + 4, stride);
  }

  run(
    count: number,
    tolerance: number,
    points: Address,
    values: Address,
    residuals: Address,
    iterations: Address,
  ): void {
    const { heap, kernel } = this.vi;
    heap.setWord(this.record + PivotingField.points, points);
    heap.setWord(this.record + PivotingField.values, values);
    heap.setWord(this.record + PivotingField.residuals, residuals);
    heap.setWord(this.record + PivotingField.iterations, iterations);
    kernel.pivot(this.record, count, tolerance);
  }

  /** Pivots from one iterate to another, and tells whether that is better. */
  improve(from: Iterate, to: Iterate, tolerance: number): boolean {
    const { scalars } = this;
    this.aimAtProblem(from.point.address);
    this.tolerateRounding(Infinity);
    this.run(1, tolerance, to.point.address, to.value.address, scalars.address, scalars.address + 8);
    this.vi.evaluations++;
    to.residual = scalars.values[0] === 0 ? this.vi.residualOf(to) : scalars.values[0];
    return to.residual < from.residual;
  }
}
