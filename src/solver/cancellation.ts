// At a huge x, the terms of F can swallow one another, and its computed value can be 0 by accident. A product with a
// matrix is therefore taken again in twice the precision. Of another F, only the size of its rounding can be probed.

import type { Inequality, Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";
import type { Address } from "../kernel/kernel.js";
import { baseOf, type CheckedMatrix } from "../problem/checked.js";
import { NEAR_OVERFLOW, UNIT_ROUNDOFF } from "./rounding.js";

/** Multiplying by 2²⁷ + 1 splits a double into halves whose products are exact (Dekker 1971). */
const SPLITTER = 134217729;

/** F is probed at points beyond this size, by moving each coordinate by about this share of itself. */
const HUGE = 1e10;
const PROBE = 2 ** -26;
/** Rounding below this share of the first residual, or of 1, has not swallowed F. */
const SWALLOWING_SHARE = 1e-4;

function upperHalf(value: number): number {
  const unit = Math.abs(value) > NEAR_OVERFLOW ? 2 ** 28 : 1;
  const spread = SPLITTER * (value / unit);
  return unit * (spread - (spread - value / unit));
}

/** (A x)ᵢ − computed, by the compensated dot product of Ogita, Rump and Oishi (2005). NaN if it overflows. */
function errorOfRow(
  { columns, data, indices, indptr }: CheckedMatrix,
  row: number,
  x: Float64Array,
  computed: number,
): number {
  const first = indptr ? indptr[row] : row * columns;
  let sum = -computed;
  let lost = 0;
  for (let k = first; k < (indptr ? indptr[row + 1] : first + columns); k++) {
    const a = data[k];
    const b = x[indices ? indices[k] : k - first];
    const aHigh = upperHalf(a);
    const bHigh = upperHalf(b);
    const term = a * b;
    const total = sum + term;
    const added = total - sum;
    lost += aHigh * bHigh - term + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
    lost += sum - (total - added) + (term - added);
    sum = total;
  }
  return sum + lost;
}

export class Cancellation {
  /** Each matrix that multiplies x, where its product stands in a value, and with which sign. */
  private readonly products: { matrix: CheckedMatrix; start: number; sign: number }[] = [];
  private readonly isAffine: boolean;
  private scratch?: Iterate;

  constructor(
    private readonly vi: Inequality,
    private readonly tolerance: number,
  ) {
    const { operator, constraints } = vi.problem;
    const base = baseOf(operator);
    this.isAffine = base.type === "affine";
    if (base.type === "affine") this.products.push({ matrix: base.matrix, start: 0, sign: 1 });
    if (operator.type === "subdifferential")
      this.products.push({ matrix: operator.matrix, start: vi.lifting.dimension, sign: -1 });
    if (constraints) this.products.push({ matrix: constraints.matrix, start: vi.lifting.levelsStart, sign: 1 });
  }

  /** What the residual is, or may be, without the luck of rounding. 0 if rounding is too small to matter. */
  at(iterate: Iterate, firstResidual: number): number {
    const { vi } = this;
    const { dimension } = vi.lifting;
    const x = iterate.point.values;
    let sizes = 0;
    for (let i = 0; i < dimension; i++) sizes += Math.abs(x[i]);
    let bound = 0;
    for (const { matrix } of this.products) {
      const entries: Address = vi.layout.vector(matrix.data);
      bound += UNIT_ROUNDOFF * vi.kernel.largest(matrix.data.length, entries) * sizes * Math.sqrt(matrix.rows);
    }
    const noise = !this.isAffine && sizes > HUGE ? this.probe(iterate) : 0;
    return Math.max(
      bound > this.tolerance ? this.accurateResidual(iterate) : 0,
      noise > SWALLOWING_SHARE * Math.max(firstResidual, 1) ? noise : 0,
    );
  }

  private copyOf(iterate: Iterate): Iterate {
    this.scratch ??= this.vi.iterate();
    copyIterate(iterate, this.scratch);
    return this.scratch;
  }

  private accurateResidual(iterate: Iterate): number {
    const { vi } = this;
    const copy = this.copyOf(iterate);
    const x = copy.point.values;
    const value = copy.value.values;
    for (const { matrix, start, sign } of this.products) {
      vi.kernel.product(vi.layout.matrix(matrix), copy.point.address, vi.gap.address);
      const computed = vi.gap.values;
      for (let i = 0; i < matrix.rows; i++) value[start + i] += sign * errorOfRow(matrix, i, x, computed[i]);
    }
    const residual = vi.residualOf(copy);
    return Number.isNaN(residual) ? Infinity : residual;
  }

  /** About how far the residual moves when each coordinate moves by one rounding. */
  private probe(iterate: Iterate): number {
    const { vi } = this;
    const nearby = this.copyOf(iterate);
    const x = nearby.point.values;
    // Unrelated factors, so that the moves of two coordinates do not cancel as their values did.
    for (let i = 0; i < vi.lifting.dimension; i++) x[i] *= 1 + PROBE * Math.sin(i + 1);
    vi.project(nearby.point);
    if (!vi.evaluate(nearby)) return 0;
    nearby.point.copyFrom(iterate.point);
    return (vi.residualOf(nearby) * UNIT_ROUNDOFF) / PROBE;
  }
}
