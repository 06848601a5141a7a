// A residual counts as no smaller than the rounding error of its terms, so that "solved" is never an accident.
import type { Iterate, Model } from "../model/model.js";
import { type Block, isBox } from "../problem/checked.js";
import { productWithSizes } from "./entries.js";

const UNIT_ROUNDOFF = Number.EPSILON / 2;

/** Whether x − P(x − ξ) feels the size of ξ itself. A simplex's drops the common part, and a ball's shrinks it. */
function feelsValue({ type }: Block): boolean {
  return type !== "simplex" && type !== "ball";
}

export class RoundingFloor {
  /** The residual of a box has no cancellation. */
  private readonly isZero: boolean;
  /** Aᵀy and |A|ᵀ|y|. */
  private readonly sums: Float64Array | undefined;
  private readonly sizes: Float64Array | undefined;

  constructor(private readonly model: Model) {
    const { blocks, rows, dimension } = model.lifting;
    this.isZero = rows === 0 && blocks.every(isBox);
    this.sums = rows > 0 ? new Float64Array(dimension) : undefined;
    this.sizes = this.sums?.slice();
  }

  at(iterate: Iterate): number {
    if (this.isZero) return 0;
    const { model, sums, sizes } = this;
    const { blocks, dimension, selections } = model.lifting;
    model.residualOf(iterate);
    const x = iterate.point.values;
    const value = iterate.value.values;
    const gap = model.gap.values;
    const matrix = model.problem.constraints?.matrix;
    if (matrix && sums && sizes) productWithSizes(matrix, true, x, dimension + selections, sums, sizes);

    let squares = 0;
    for (let k = 0, i = 0; i < dimension + selections; k++) {
      const block = blocks[k];
      const subtracts = !isBox(block);
      for (const end = i + block.dimension; i < end; i++) {
        let size = sizes && i < dimension ? sizes[i] : 0;
        // A coordinate that is pressed against its bound, by more than rounding could undo, has no error.
        const isPressed = gap[i] === 0 && (!subtracts || x[i] === 0) && Math.abs(value[i]) > 4 * UNIT_ROUNDOFF * size;
        if (isPressed) continue;
        if (subtracts) size += Math.abs(x[i]) + (feelsValue(block) ? Math.abs(value[i]) : 0);
        squares += (UNIT_ROUNDOFF * size) ** 2;
      }
    }
    return Math.sqrt(squares);
  }
}
