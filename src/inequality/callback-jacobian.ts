// The dense Jacobian of a `custom` operator: the user's own, or differences taken inside the set.

import { isPast } from "../base/deadline.js";
import type { Address } from "../kernel/kernel.js";
import type { CheckedBase } from "../problem/checked.js";
import { COST } from "./costs.js";
import type { Inequality } from "./inequality.js";

type Custom = Extract<CheckedBase, { type: "custom" }>;

/** Differences cost an evaluation for each variable. Beyond this many, Anderson acceleration is the better buy. */
const MOST_DIFFERENCES = 200;

/** √ε, which balances a difference's truncation against its rounding. */
const RELATIVE_STEP = 2 ** -26;

export class CallbackJacobian {
  readonly entries: number;
  readonly cost: number;
  private readonly dimension: number;
  private buffers?: { x: Float64Array; atX: Float64Array; nearby: Float64Array; matrix: Float64Array };

  constructor(
    private readonly vi: Inequality,
    private readonly custom: Custom,
  ) {
    this.dimension = vi.lifting.dimension;
    this.entries = this.dimension ** 2;
    this.cost = custom.jacobian ? COST.transcendental * this.entries : (this.dimension + 1) * vi.evaluationCost;
  }

  static isAvailable(vi: Inequality, custom: Custom): boolean {
    return custom.jacobian !== undefined || vi.lifting.dimension <= MOST_DIFFERENCES;
  }

  writePattern(rows: Int32Array, columns: Int32Array, first: number): void {
    for (let k = 0; k < this.entries; k++) {
      rows[first + k] = Math.floor(k / this.dimension);
      columns[first + k] = k % this.dimension;
    }
  }

  /** Returns the handle by which the kernel asks for the entries. */
  register(): number {
    return this.vi.arena.register((point, _, out) => this.writeValues(point, out));
  }

  private writeValues(at: Address, out: Address): void {
    const { vi, dimension } = this;
    const { evaluate, jacobian } = this.custom;
    const vector = (): Float64Array => new Float64Array(dimension);
    this.buffers ??= { x: vector(), atX: vector(), nearby: vector(), matrix: new Float64Array(this.entries) };
    const { x, atX, nearby, matrix } = this.buffers;
    vi.heap.copyOut(at, x);
    matrix.fill(0);
    if (jacobian) jacobian(x, matrix);
    else {
      evaluate(x, atX.fill(NaN));
      vi.evaluations++;
      for (let j = 0; j < dimension && !isPast(vi.deadline); j++) {
        const step = this.nudge(at, j);
        if (step === 0) continue;
        vi.heap.copyOut(vi.trialPoint.address, x);
        evaluate(x, nearby.fill(NaN));
        vi.evaluations++;
        for (let i = 0; i < dimension; i++) matrix[i * dimension + j] = (nearby[i] - atX[i]) / step;
      }
    }
    for (let k = 0; k < this.entries; k++) vi.heap.setNumber(out + 8 * k, Number.isFinite(matrix[k]) ? matrix[k] : 0);
  }

  /**
   * Puts P(x + h eⱼ) into the inequality's trial point, and returns h, or 0 if the set lets coordinate j go neither way.
   * On a box the quotient is column j. On a face of another set it is J P′ eⱼ, and Newton's step needs only J P′.
   */
  private nudge(at: Address, j: number): number {
    const { vi } = this;
    const { trialPoint } = vi;
    const coordinate = vi.heap.number(at + 8 * j);
    const size = RELATIVE_STEP * Math.max(Math.abs(coordinate), 1);
    for (let step = size; step >= -size; step -= 2 * size) {
      vi.heap.copyOut(at, trialPoint.values);
      trialPoint.values[j] += step;
      vi.project(trialPoint);
      if (Math.abs(trialPoint.values[j] - coordinate) > size / 4) return step;
    }
    return 0;
  }
}
