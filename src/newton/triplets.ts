/** A square matrix as a list of entries, in any order. Entries that meet are summed. */
export class Triplets {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;

  constructor(
    readonly size: number,
    readonly count: number,
  ) {
    this.rows = new Int32Array(count);
    this.columns = new Int32Array(count);
    this.values = new Float64Array(count);
  }

  /** out ← A x, with the first `count` entries. */
  multiply(x: Float64Array, out: Float64Array, count = this.count): void {
    const { rows, columns, values } = this;
    out.fill(0);
    // Entries mostly come row by row, and a sum kept in a register is twice as fast.
    for (let k = 0; k < count; ) {
      const row = rows[k];
      let sum = 0;
      for (; k < count && rows[k] === row; k++) sum += values[k] * x[columns[k]];
      out[row] += sum;
    }
  }
}

export function finiteOrZero(value: number): number {
  return Math.abs(value) < Infinity ? value : 0;
}
