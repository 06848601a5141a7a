// The Jacobian of a lifted map, as the first entries of a list of triplets.
import { differentiate } from "../formula/derivative.js";
import type { Node, Term } from "../formula/node.js";
import { Assembler, type Assembly } from "../inequality/assembler.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { baseOf } from "../problem/checked.js";
import { CallbackJacobian } from "./callback-jacobian.js";
import { finiteOrZero, type Triplets } from "./triplets.js";

/** Where a coefficient's values are, as an index into the heap, and the step between them: 0 if it spreads. */
interface Coefficient {
  readonly first: number;
  readonly step: number;
}

function entriesOf(term: Term): number {
  return term.kind === "diagonal" ? term.count : term.kind === "entries" ? term.rows.length : term.matrix.data.length;
}

function coefficientsOf(term: Term): Node[] {
  return term.kind !== "matrix" ? [term.coefficient] : [term.left, term.right];
}

export class Jacobian {
  /** The lifted unknowns, then the extra ones of a formula. */
  readonly size: number;
  readonly entries: number;
  /** Whether it is the same at every point. */
  readonly isConstant: boolean;
  private program?: Assembly;
  private coefficients: Coefficient[][] = [];

  private constructor(
    private readonly vi: Inequality,
    private readonly terms: readonly Term[],
    extraUnknowns: number,
    private readonly callback?: CallbackJacobian,
  ) {
    this.size = vi.size + extraUnknowns;
    this.entries = terms.reduce((sum, term) => sum + entriesOf(term), callback?.entries ?? 0);
    this.isConstant = !callback && terms.every((term) => coefficientsOf(term).every((node) => !node.varies));
  }

  /** Undefined if there is none to be had. This only counts: nothing large is allocated before `writePattern`. */
  static of(vi: Inequality): Jacobian | undefined {
    const { graph, operatorPieces, constraintPieces } = vi.lifting;
    const base = baseOf(vi.problem.operator);
    if (base.type === "oracle" || (base.type === "custom" && !CallbackJacobian.isAvailable(vi, base))) return undefined;
    const derivative = differentiate(graph, [...operatorPieces, ...constraintPieces], vi.size);
    const callback = base.type === "custom" ? new CallbackJacobian(vi, base) : undefined;
    return derivative && new Jacobian(vi, derivative.terms, derivative.extraUnknowns, callback);
  }

  /** The estimated cost of taking it at another point. */
  get updateCost(): number {
    return this.isConstant ? 0 : (this.callback?.cost ?? 2 * this.vi.evaluationCost);
  }

  writePattern({ rows, columns }: Triplets): void {
    let k = 0;
    for (const term of this.terms) {
      if (term.kind === "diagonal") {
        for (let i = 0; i < term.count; i++, k++) {
          rows[k] = term.row + i * term.rowStep;
          columns[k] = term.column + i * term.columnStep;
        }
        continue;
      }
      if (term.kind === "entries") {
        for (let i = 0; i < term.rows.length; i++, k++) {
          rows[k] = term.row + term.rows[i];
          columns[k] = term.column + term.columns[i];
        }
        continue;
      }
      const { matrix, transposed } = term;
      for (let i = 0, entry = 0; i < matrix.rows; i++) {
        const end = matrix.indptr ? matrix.indptr[i + 1] : entry + matrix.columns;
        for (; entry < end; entry++, k++) {
          const j = matrix.indices ? matrix.indices[entry] : entry - i * matrix.columns;
          rows[k] = term.row + (transposed ? j : i);
          columns[k] = term.column + (transposed ? i : j) * term.columnStep;
        }
      }
    }
    this.callback?.writePattern(rows, columns, k);
  }

  /** An entry that is not finite, such as the slope of √x at 0, counts as 0. The linesearch makes up for it. */
  writeValues(at: Iterate, { values }: Triplets, isFirst: boolean): void {
    const { vi } = this;
    const { setup, body } = this.program ?? this.assemble();
    if (isFirst) vi.kernel.run(setup.address, setup.count, 0, 0);
    vi.kernel.run(body.address, body.count, at.point.address, 0);
    if (body.count > 0) vi.evaluations++;

    let k = 0;
    for (let index = 0; index < this.terms.length; index++) {
      const term = this.terms[index];
      const [left, right] = this.coefficients[index];
      if (term.kind === "matrix")
        this.writeMatrixTerm(term, term.transposed ? right : left, term.transposed ? left : right, values, k);
      else {
        const { numbers } = vi.heap;
        for (let i = 0; i < entriesOf(term); i++) values[k + i] = finiteOrZero(numbers[left.first + i * left.step]);
      }
      k += entriesOf(term);
    }
    this.callback?.writeValues(at, values, k);
  }

  private writeMatrixTerm(
    { matrix }: Extract<Term, { kind: "matrix" }>,
    byRow: Coefficient,
    byColumn: Coefficient,
    values: Float64Array,
    first: number,
  ): void {
    const { numbers } = this.vi.heap;
    const { rows, columns, data, indices, indptr } = matrix;
    for (let i = 0, entry = 0; i < rows; i++) {
      const factor = numbers[byRow.first + i * byRow.step];
      for (const end = indptr ? indptr[i + 1] : entry + columns; entry < end; entry++) {
        const j = indices ? indices[entry] : entry - i * columns;
        values[first + entry] = finiteOrZero(factor * data[entry] * numbers[byColumn.first + j * byColumn.step]);
      }
    }
  }

  private assemble(): Assembly {
    const { layout, lifting } = this.vi;
    const assembler = new Assembler(layout, lifting.graph.nodes, this.terms.flatMap(coefficientsOf));
    this.coefficients = this.terms.map((term) =>
      coefficientsOf(term).map((node) => ({ first: assembler.keep(node) / 8, step: node.length === 1 ? 0 : 1 })),
    );
    this.program = assembler.finish();
    return this.program;
  }
}
