// A map that is one dense product and an offset, whether it was given as a matrix, as a formula or in a model.
import { arraysIn } from "../graph/constants.js";
import type { Inequality } from "../inequality/inequality.js";
import type { Run } from "../inequality/run.js";
import type { Column } from "../problem/changes/changes.js";
import { wholeTarget } from "../problem/changes/targets.js";

export function plainAffineOf({ lifting }: Inequality): { matrix: Float64Array; offset: Float64Array } | undefined {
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

/** The problem's derived arrays that a batch changes, as further columns. Each holds one chunk of instances. */
export class DerivedColumns {
  readonly columns: readonly Column[];

  constructor(
    private readonly vi: Inequality,
    { columns, capacity }: Run,
  ) {
    const changed = new Set(columns.map(({ target }) => target.array));
    this.columns = (vi.problem.derived ?? [])
      .filter(({ node }) => [...arraysIn([node])].some((array) => changed.has(array)))
      .map(({ array }) => ({ target: wholeTarget(array), values: new Float64Array(capacity * array.length) }));
  }

  /** Works out their values for the run's present chunk. */
  derive({ columns, first, count }: Run): void {
    if (this.columns.length === 0) return;
    const { heap, kernel, layout, shared } = this.vi;
    const [inputs, outputs] = [columns, this.columns].map((list) =>
      list.map(({ target }) => layout.addressesOf(target)[0]),
    );
    const [setup, setupCount] = [shared.get("setup"), shared.get("setupCount")];
    for (let k = 0; k < count; k++) {
      for (let c = 0; c < columns.length; c++)
        heap.copyIn(columns[c].values, (first + k) * columns[c].target.length, inputs[c], columns[c].target.length);
      kernel.run(setup, setupCount, 0, 0);
      for (let c = 0; c < outputs.length; c++)
        heap.copyOut(
          outputs[c],
          this.columns[c].values,
          k * this.columns[c].target.length,
          this.columns[c].target.length,
        );
    }
  }
}
