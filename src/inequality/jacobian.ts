// The Jacobian of a map in a kernel's memory: a list of entries, with a formula's extra unknowns.

import { lookAtClock } from "../base/deadline.js";
import { differentiate } from "../graph/derivative.js";
import type { Derivative, Node, Term } from "../graph/node.js";
import { type JacobianRecord, StripWord, TermWord } from "../kernel/algorithms/jacobian.js";
import { InstructionWord } from "../kernel/instructions.js";
import { JACOBIAN_RECORD } from "../kernel/layouts.js";

import { Shared } from "../kernel/shared.js";
import { baseOf } from "../problem/checked.js";
import { Assembler } from "./assembler.js";
import { CallbackJacobian } from "./callback-jacobian.js";
import { COST } from "./costs.js";
import type { Inequality } from "./inequality.js";
import { emitOperator, operatorRoots } from "./operator-program.js";
import { stripsOf } from "./strips.js";

function entriesOf(term: Term): number {
  return term.kind === "diagonal" ? term.count : term.kind === "entries" ? term.rows.length : term.matrix.data.length;
}

/** For a matrix, the coefficient of its rows as it is stored, and then that of its columns. */
function coefficientsOf(term: Term): Node[] {
  if (term.kind !== "matrix") return [term.coefficient];
  return term.transposed ? [term.right, term.left] : [term.left, term.right];
}

function varies(term: Term): boolean {
  return coefficientsOf(term).some((node) => node.varies);
}

function writePattern(term: Term, rows: Int32Array, columns: Int32Array, first: number): void {
  if (term.kind === "matrix") {
    const { matrix, transposed } = term;
    for (let i = 0, k = 0; i < matrix.rows; i++) {
      for (const end = matrix.indptr ? matrix.indptr[i + 1] : k + matrix.columns; k < end; k++) {
        const j = matrix.indices ? matrix.indices[k] : k - i * matrix.columns;
        rows[first + k] = term.row + (transposed ? j : i);
        columns[first + k] = term.column + (transposed ? i : j) * term.columnStep;
      }
    }
    return;
  }
  for (let k = 0, count = entriesOf(term); k < count; k++) {
    rows[first + k] = term.row + (term.kind === "entries" ? term.rows[k] : k * term.rowStep);
    columns[first + k] = term.column + (term.kind === "entries" ? term.columns[k] : k * term.columnStep);
  }
}

export class Jacobian {
  /** The unknowns together with the extra ones. */
  readonly size: number;
  readonly entries: number;
  /** Whether it is the same at every point. */
  readonly isConstant: boolean;
  private readonly terms: readonly Term[];
  private record?: Shared<JacobianRecord>;

  private constructor(
    private readonly vi: Inequality,
    readonly dimension: number,
    { terms, extraUnknowns }: Derivative,
    private readonly callback?: CallbackJacobian,
  ) {
    this.terms = terms;
    this.size = dimension + extraUnknowns;
    this.entries = terms.reduce((sum, term) => sum + entriesOf(term), callback?.entries ?? 0);
    this.isConstant = !callback && !terms.some(varies);
  }

  /**
   * Of the whole lifted map, or of the operator alone in (x, t). Undefined if there is none to be had. This only counts:
   * nothing large is allocated before `layOut`.
   */
  static of(vi: Inequality, part: "lifted" | "operator"): Jacobian | undefined {
    const { graph, operatorPieces, constraintPieces, dimension, selections } = vi.lifting;
    const base = baseOf(vi.problem.operator);
    if (base.type === "oracle" || (base.type === "custom" && !CallbackJacobian.isAvailable(vi, base))) return undefined;
    const size = part === "lifted" ? vi.size : dimension + selections;
    const derivative = differentiate(
      graph,
      part === "lifted" ? [...operatorPieces, ...constraintPieces] : operatorPieces,
      size,
    );
    return (
      derivative &&
      new Jacobian(vi, size, derivative, base.type === "custom" ? new CallbackJacobian(vi, base) : undefined)
    );
  }

  /** The estimated cost of taking it at another point. */
  get updateCost(): number {
    return this.isConstant ? 0 : (this.callback?.cost ?? 2 * this.vi.evaluationCost);
  }

  /** The estimated cost of making it dense, where each entry in an extra unknown's column adds a whole row. */
  get eliminationCost(): number {
    const { terms, dimension } = this;
    return (
      terms.reduce((sum, term) => sum + (term.column < dimension ? 0 : entriesOf(term)), 0) * dimension * COST.entry
    );
  }

  /** With room for more entries after its own, and for the dense matrix if that is wanted. A second call may add the latter. */
  layOut(spareEntries: number, isDense: boolean): Shared<JacobianRecord> {
    const { vi, entries, dimension, size } = this;
    const { arena } = vi;
    this.record ??= this.layOutLists(spareEntries);
    const { record } = this;
    const lists = [record.get("rows"), record.get("columns")];
    const pattern = lists.map((address) => vi.heap.integers(address, entries)) as [Int32Array, Int32Array];
    const isConstant = new Uint8Array(isDense ? entries : 0);
    let first = 0;
    for (const term of this.terms) {
      writePattern(term, ...pattern, first);
      // A Jacobian that is constant as a whole is written once anyway.
      if (!this.isConstant && !varies(term)) isConstant.fill(1, first, first + entriesOf(term));
      first += entriesOf(term);
    }
    this.callback?.writePattern(...pattern, first);
    if (isDense) {
      const { base, rest } = stripsOf(dimension, size, ...pattern, isConstant);
      record.set({
        strips: arena.store(Int32Array.from(base.concat(rest))),
        stripCount: (base.length + rest.length) / StripWord.words,
        clock: arena.register(lookAtClock),
        dense: arena.reserve(8 * size * dimension),
        ...(base.length > 0 && {
          base: arena.reserve(8 * size * dimension),
          baseStrips: base.length / StripWord.words,
        }),
      });
    }
    return record;
  }

  private layOutLists(spareEntries: number): Shared<JacobianRecord> {
    const { entries: count, dimension, size } = this;
    const { arena } = this.vi;
    const [rows, columns, values] = [4, 4, 8].map((bytes) => arena.reserve(bytes * (count + spareEntries)));
    const callback = this.callback?.register() ?? 0;
    return new Shared(arena, JACOBIAN_RECORD, {
      dimension,
      size,
      count,
      rows,
      columns,
      values,
      callback,
      ...this.assemble(),
    });
  }

  /** Coefficients that vary share their parts with the value, so the map's program is replaced by one that keeps those. */
  private assemble(): Partial<JacobianRecord> {
    const { vi, terms, isConstant } = this;
    const { layout, lifting, problem } = vi;
    const roots = terms.flatMap(coefficientsOf);
    const assembler = new Assembler(
      layout,
      lifting.graph.nodes,
      isConstant ? roots : roots.concat(operatorRoots(lifting, problem)),
    );
    if (!isConstant) emitOperator(assembler, layout, lifting, problem);
    const valueCount = assembler.length;

    const words = new Uint32Array(terms.length * TermWord.words);
    for (const [k, term] of terms.entries()) {
      const own = k * TermWord.words;
      for (const [side, node] of coefficientsOf(term).entries()) {
        words[own + (side === 0 ? TermWord.byRow : TermWord.byColumn)] = assembler.keep(node);
        words[own + (side === 0 ? TermWord.rowStep : TermWord.columnStep)] = Number(node.length > 1);
      }
      words[own + TermWord.varies] = Number(varies(term));
      words[own + TermWord.count] = entriesOf(term);
      if (term.kind === "matrix") words[own + TermWord.matrix] = layout.matrix(term.matrix).toWord();
    }
    const { setup, body } = assembler.finish();
    const list = { terms: vi.arena.store(words), termCount: terms.length };
    if (isConstant) return { ...list, setup: setup.address, setupCount: setup.count };
    vi.adopt(setup, { address: body.address, count: valueCount });
    return {
      ...list,
      slopes: body.address + 4 * InstructionWord.words * valueCount,
      slopeCount: body.count - valueCount,
    };
  }
}
