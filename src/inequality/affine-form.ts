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

export class AffineForm {
  private readonly record?: Shared<JacobianRecord>;
  private revision = 0;
  private matrix?: CheckedMatrix;

  constructor(private readonly vi: Inequality) {
    const { operator } = vi.problem;
    if (vi.structure.isAffine && baseOf(operator).type !== "affine" && operator.type !== "family") {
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
    const sums = new Array<Map<number, number> | undefined>(size);
    let terms = -count;
    for (const k of entriesInOrder(variables, size, rows, columns)) {
      const entry = heap.number(record.get("values") + 8 * k);
      const row = sums[rows[k]] ?? new Map<number, number>();
      sums[rows[k]] = row;
      for (const [column, factor] of columns[k] < variables ? [[columns[k], 1]] : (sums[columns[k]] ?? [])) {
        if (column < dimension) row.set(column, (row.get(column) ?? 0) + entry * factor);
        if (++terms > MAX_TERMS) return undefined;
      }
    }
    const csr = toCsr(dimension, (visit) => {
      for (let i = 0; i < dimension; i++) for (const [j, entry] of sums[i] ?? []) visit(i, j, entry);
    });
    return { rows: dimension, columns: dimension, ...csr };
  }
}
