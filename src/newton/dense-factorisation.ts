// A dense LU with partial pivoting. An unknown whose unit is 0, a variable held at its bound, is left out of it.

import { COST } from "../inequality/costs.js";
import type { Inequality } from "../inequality/inequality.js";
import type { Region } from "../kernel/arena.js";
import type { Address } from "../kernel/kernel.js";
import { OVERHANG } from "../kernel/records.js";
import type { Factorisation } from "./factorisation.js";
import type { Triplets } from "./triplets.js";

export class DenseFactorisation implements Factorisation {
  readonly isStable = true;
  private readonly factors: Region;
  private readonly vector: Region;
  private readonly swaps: Address;
  /** Each unknown's place in the factors, or −1. */
  private readonly places: Int32Array;
  private kept = 0;

  constructor(
    private readonly vi: Inequality,
    private readonly matrix: Triplets,
  ) {
    const { size } = matrix;
    this.factors = vi.arena.region((size + OVERHANG) ** 2);
    this.vector = vi.arena.region(size);
    this.swaps = vi.arena.reserve(4 * size);
    this.places = new Int32Array(size);
  }

  static cost(size: number): number {
    return (COST.factor * size ** 3) / 3;
  }

  factor(units: Float64Array, diagonal: Float64Array): boolean {
    const { places, vi } = this;
    const { size, count, rows, columns, values } = this.matrix;
    let kept = 0;
    for (let i = 0; i < size; i++) places[i] = units[i] === 0 ? -1 : kept++;
    this.kept = kept;
    const stride = kept + OVERHANG;
    const factors = this.factors.values.fill(0, 0, stride * stride);
    for (let i = 0; i < size; i++) if (places[i] >= 0) factors[places[i] * (stride + 1)] = diagonal[i];
    for (let k = 0; k < count; k++) {
      const row = rows[k];
      if (places[row] < 0) continue;
      // A column that is left out adds its zero to the overhang of the row before, or to the first entry.
      const column = columns[k];
      factors[Math.max(places[row] * stride + places[column], 0)] += units[row] * values[k] * units[column];
    }
    return vi.kernel.factorDense(kept, this.factors.address, this.swaps, vi.deadline);
  }

  /** The row of an unknown that is left out is taken to be that of the identity. */
  solve(vector: Float64Array): void {
    const { places } = this;
    const packed = this.vector.values;
    for (let i = 0; i < places.length; i++) if (places[i] >= 0) packed[places[i]] = vector[i];
    this.vi.kernel.solveDense(this.kept, this.factors.address, this.swaps, this.vector.address);
    for (let i = 0; i < places.length; i++) if (places[i] >= 0) vector[i] = packed[places[i]];
  }
}
