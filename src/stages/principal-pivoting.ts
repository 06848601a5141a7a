// Principal pivoting, for a small dense matrix on boxes and simplices.

import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Principal } from "../kernel/algorithms/pivoting/principal.js";
import { PRINCIPAL } from "../kernel/layouts.js";
import { MAX_PIVOTING_SIZE, PIVOTING_PADDING, WORK_VECTORS } from "../kernel/records.js";
import { Shared } from "../kernel/shared.js";
import { isBox } from "../problem/checked.js";
import type { Context, Progress, Stage } from "./stage.js";

/** Up to here the eliminations stay in cache and take milliseconds. Beyond, a blocked LU makes better use of memory. */
const LARGEST_SIZE = Math.min(768, MAX_PIVOTING_SIZE);
/** Random problems need about half a pivot a variable. Far more than that is a cycle, or a case for another method. */
const PIVOTS_PER_VARIABLE = 2;
const SPARE_PIVOTS = 8;

/** M and q, if the map is one dense product and an offset, whether it was given as a matrix or as a formula. */
function denseAffineOf({ lifting }: Inequality): Record<"matrix" | "offset", Float64Array> | undefined {
  const { operatorPieces, dimension, callback } = lifting;
  if (callback || operatorPieces.length !== 1 || operatorPieces[0].node.operation !== "add") return undefined;
  const { operands } = operatorPieces[0].node;
  const [product, offset] = operands[0].varies ? operands : [operands[1], operands[0]];
  if (product.operation !== "product" || product.transposed || product.matrix.indptr || offset.operation !== "data")
    return undefined;
  const [x] = product.operands;
  const isWhole = x.operation === "point" && [x, product, offset].every(({ length }) => length === dimension);
  return isWhole ? { matrix: product.matrix.data, offset: offset.values } : undefined;
}

export class PrincipalPivoting implements Stage {
  private readonly record: Principal;
  private hasPivoted = false;

  constructor(private readonly context: Context) {
    const { arena, layout, shared, structure, problem } = context.vi;
    const simplices = structure.rows;
    const size = structure.variables + simplices;
    const maxPivots = PIVOTS_PER_VARIABLE * size + SPARE_PIVOTS;
    const padded = Math.ceil(size / PIVOTING_PADDING) * PIVOTING_PADDING;
    const { matrix, offset } = denseAffineOf(context.vi) as Record<"matrix" | "offset", Float64Array>;
    const own = { matrix: layout.vector(matrix), offset: layout.vector(offset), start: layout.vector(problem.start) };
    const bordered = (): Partial<Principal> => ({
      ownMatrix: own.matrix,
      ownOffset: own.offset,
      matrix: arena.reserve(8 * size * size),
      vertex: arena.reserve(4 * simplices),
      ...arena.vectors(size, "offset", "start", "point", "value"),
    });
    this.record = new Shared(arena, PRINCIPAL, {
      vi: shared.handle,
      maxPivots,
      size,
      simplices,
      ...(simplices > 0 ? bordered() : own),
      lower: arena.reserve(8 * size),
      upper: arena.reserve(8 * size),
      work: arena.reserve(8 * padded * (WORK_VECTORS + maxPivots)),
      places: arena.reserve(4 * maxPivots),
      sizes: arena.reserve(8 * maxPivots),
    }).handle;
  }

  static suits(vi: Inequality): boolean {
    const { structure, lifting, size, problem } = vi;
    const isPlain = lifting.rows === 0 && lifting.blocks.every((block) => isBox(block) || block.type === "simplex");
    return isPlain && size + structure.rows <= LARGEST_SIZE && !problem.confinement && denseAffineOf(vi) !== undefined;
  }

  begin(): number {
    this.hasPivoted = false;
    return 0;
  }

  step(): Progress {
    if (this.hasPivoted) return "ended";
    this.hasPivoted = true;
    const { vi, work } = this.context;
    work.residual = vi.kernel.solvePrincipal(this.record, true, work.point.address, work.value.address);
    return work.residual < Infinity ? "moved" : "ended";
  }

  run(run: Run): boolean {
    this.context.vi.kernel.runPrincipal(this.record, run.record.handle);
    return true;
  }
}
