// A formula or a model that is affine in x, written out as a matrix and an offset. The proofs need that form.

import type { CheckedMatrix } from "../base/matrix.js";
import { toCsr } from "../base/matrix.js";
import type { JacobianRecord } from "../kernel/algorithms/jacobian.js";
import type { Shared } from "../kernel/shared.js";
import { baseOf, type CheckedProblem } from "../problem/checked.js";
import type { Inequality } from "./inequality.js";
import { Jacobian } from "./jacobian.js";
import { entriesInOrder } from "./strips.js";

/** With its extra unknowns written out a matrix may fill up. It is not made beyond this many terms. */
const MAX_TERMS = 4e6;

interface SparseRow {
  readonly columns: readonly number[];
  readonly values: readonly number[];
}

/** A sum of sparse rows, in time proportional to their entries (Gustavson 1978). */
class RowSum {
  private readonly totals: Float64Array;
  private readonly isMet: Uint8Array;
  private columns: number[] = [];

  constructor(width: number) {
    this.totals = new Float64Array(width);
    this.isMet = new Uint8Array(width);
  }

  add(column: number, value: number): void {
    if (!this.isMet[column]) this.columns.push(column);
    this.isMet[column] = 1;
    this.totals[column] += value;
  }

  addRow({ columns, values }: SparseRow, factor: number): void {
    for (let k = 0; k < columns.length; k++) this.add(columns[k], factor * values[k]);
  }

  /** The sum so far. The next begins at 0. */
  take(): SparseRow {
    const { columns, totals, isMet } = this;
    const values = columns.map((column) => totals[column]);
    for (const column of columns) totals[column] = isMet[column] = 0;
    this.columns = [];
    return { columns, values };
  }
}

export class AffineForm {
  private readonly record?: Shared<JacobianRecord>;
  private revision = 0;
  private matrix?: CheckedMatrix;

  constructor(private readonly vi: Inequality) {
    const { operator } = vi.problem;
    if (vi.structure.isAffine && baseOf(operator).type !== "affine" && !vi.lifting.family) {
      this.record = Jacobian.of(vi, "operator")?.layOut(0, false);
    }
  }

  /** The problem with its present numbers and an `affine` base, or as it is if it has no such form. */
  problem(): CheckedProblem {
    const { vi, record } = this;
    const { problem } = vi;
    if (!record) return problem;
    if (this.revision !== vi.revision) this.matrix = this.writeOut(record);
    this.revision = vi.revision;
    if (!this.matrix) return problem;
    const base = { type: "affine", matrix: this.matrix, offset: vi.valueAtZero() } as const;
    return {
      ...problem,
      derived: undefined,
      operator: problem.operator.type === "subdifferential" ? { ...problem.operator, base } : base,
    };
  }

  private writeOut(record: Shared<JacobianRecord>): CheckedMatrix | undefined {
    const { heap, kernel, lifting } = this.vi;
    const { dimension } = lifting;
    const [count, size, variables] = [record.get("count"), record.get("size"), record.get("dimension")];
    kernel.writeConstantEntries(record.handle);
    const [rows, columns] = [record.get("rows"), record.get("columns")].map((address) => heap.integers(address, count));
    const values = heap.numbers.subarray(record.get("values") / 8);
    const order = entriesInOrder(variables, size, rows, columns);
    const written = new Array<SparseRow | undefined>(size);
    const sum = new RowSum(dimension);
    let terms = -count;
    for (let at = 0; at < order.length; at++) {
      const k = order[at];
      const extra = written[columns[k]];
      if (columns[k] < dimension) sum.add(columns[k], values[k]);
      else if (columns[k] >= variables && extra) sum.addRow(extra, values[k]);
      terms += columns[k] < variables ? 1 : (extra?.columns.length ?? 0);
      if (terms > MAX_TERMS) return undefined;
      if (rows[order[at + 1]] !== rows[k]) written[rows[k]] = sum.take();
    }
    const csr = toCsr(dimension, (visit) => {
      for (let i = 0; i < dimension; i++) {
        const row = written[i];
        for (let k = 0; row && k < row.columns.length; k++) visit(i, row.columns[k], row.values[k]);
      }
    });
    return { rows: dimension, columns: dimension, ...csr };
  }
}
