// Units for the unknowns, in which the largest entry of each row and column of the Jacobian is near 1 (Ruiz 2001).
// Rows and columns share their units, which keeps a monotone map monotone.
import type { Inequality } from "../inequality/inequality.js";
import { isBox } from "../problem/checked.js";
import type { Triplets } from "./triplets.js";

/** Each pass halves the logarithm of the imbalance. */
const MAX_PASSES = 8;
/** Rows whose largest entries are all within this factor of 1 are balanced enough. */
const BALANCE = 2;
/** A row that nearly vanishes at one point says little about its unit. */
const GREATEST_UNIT = 1e8;
/** How deep to follow a formula's extra unknowns that depend on one another. */
const MAX_DEPTH = 4;

export class Scaling {
  readonly scale: Float64Array;
  private readonly largest: Float64Array;
  /** For an extra unknown, the largest product of entries along a path to it from x, and from it to F. */
  private readonly reach: Float64Array;
  private readonly influence: Float64Array;

  /** The Jacobian is the first `entries` of `matrix`, on `size` unknowns with the extra ones. */
  constructor(
    private readonly vi: Inequality,
    private readonly matrix: Triplets,
    private readonly entries: number,
    size: number,
  ) {
    this.scale = new Float64Array(vi.size);
    [this.largest, this.reach, this.influence] = [0, 1, 2].map(() => new Float64Array(size));
  }

  update(): void {
    const { scale, largest } = this;
    const { size, rows } = this.vi.lifting;
    const levels = size - rows;
    scale.fill(1);
    for (let pass = 0, imbalance = Infinity; pass < MAX_PASSES && imbalance > BALANCE; pass++) {
      // The levels s are in the units of A x, which are the inverse of their multipliers'. They get no say.
      scale.fill(0, levels);
      this.measure();
      this.shareWithinBlocks();
      imbalance = 1;
      for (let i = 0; i < levels; i++) {
        if (!(largest[i] > 0 && largest[i] < Infinity)) continue;
        imbalance = Math.max(imbalance, largest[i], 1 / largest[i]);
        scale[i] = Math.min(scale[i] / Math.sqrt(largest[i]), GREATEST_UNIT);
      }
    }
    for (let i = levels; i < size; i++) scale[i] = 1 / scale[i - rows];
  }

  /** Finds the largest scaled entry in the row or the column of each unknown. */
  private measure(): void {
    const { scale, largest, reach, influence, entries } = this;
    const { rows, columns, values } = this.matrix;
    const size = scale.length;
    reach.fill(0).set(scale);
    influence.fill(0).set(scale);
    for (let depth = 0; depth < MAX_DEPTH && reach.length > size; depth++) {
      for (let k = 0; k < entries; k++) {
        const row = rows[k];
        const column = columns[k];
        if (row >= size) reach[row] = Math.max(reach[row], Math.abs(values[k]) * reach[column]);
        if (column >= size) influence[column] = Math.max(influence[column], Math.abs(values[k]) * influence[row]);
      }
    }
    largest.fill(0);
    for (let k = 0; k < entries; k++) {
      const row = rows[k];
      const column = columns[k];
      const entry = influence[row] * Math.abs(values[k]) * reach[column];
      if (entry > largest[row]) largest[row] = entry;
      if (entry > largest[column]) largest[column] = entry;
    }
  }

  /** One unit for a block that is not a box keeps its projection what it was. */
  private shareWithinBlocks(): void {
    const { largest } = this;
    let start = 0;
    for (const block of this.vi.lifting.blocks) {
      const end = start + block.dimension;
      if (!isBox(block)) {
        let greatest = 0;
        for (let i = start; i < end; i++) greatest = Math.max(greatest, largest[i]);
        for (let i = start; i < end; i++) largest[i] = greatest;
      }
      start = end;
    }
  }
}
