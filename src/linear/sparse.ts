// A sparse linear system, and the order in which it is factored with no pivoting.
//
// A monotone or a quasi-definite matrix has its factors under any symmetric ordering, so one analysis serves for good.
// The rows of a square system come in any order, so there a matching first puts large entries on the diagonal.

import { toCsr } from "../base/matrix.js";
import type { Factors } from "../kernel/algorithms/systems/factors.js";
import type { LinearSystem } from "../kernel/algorithms/systems/system.js";
import type { Arena } from "../kernel/arena.js";
import { LINEAR_SYSTEM } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import type { Analysis } from "../sparse/fronts.js";
import type { Entries } from "../sparse/matching.js";
import { match } from "../sparse/matching.js";
import { analyseInTime, factorCost, layOutFactors } from "./factors.js";

/** A diagonal entry below this share of the largest in its row calls for a matching. */
const WEAK_DIAGONAL = 0.01;

interface Order {
  /** For a matching: the column of each row, and whether each diagonal entry of the system is in the pattern. */
  readonly columnOfRow?: Int32Array;
  readonly hasDiagonal?: Uint8Array;
  readonly analysis: Analysis | null;
  readonly cost: number;
  /** For an LU, and for LDLᵀ. */
  readonly factors: Shared<Factors>[];
}

function isSame(one: ArrayLike<number> | undefined, other: Int32Array | Uint8Array | undefined): boolean {
  return one === other || (!!one && !!other && other.every((entry, i) => entry === one[i]));
}

export class SparseSystem {
  readonly record: Shared<LinearSystem>;
  /** Whether the signs of the diagonal are sure to be those of the pivots, so that rounding can be told from them. */
  knowsSigns = false;
  private natural?: Order;
  private matched?: Order;
  private chosen?: Order;
  private inUse?: Shared<Factors>;
  private isLeftOut?: Uint8Array;
  /** The memory of each order's factors. */
  private readonly naturalArena: Arena;
  private readonly matchedArena: Arena;

  constructor(
    private readonly arena: Arena,
    fields: Partial<LinearSystem> & Pick<LinearSystem, "size" | "count">,
  ) {
    this.record = new Shared(arena, LINEAR_SYSTEM, {
      ...fields,
      slots: arena.reserve(4 * (fields.count + fields.size)),
      ...arena.vectors(fields.size, "remainder", "correction", "scaled"),
    });
    [this.naturalArena, this.matchedArena] = [arena.part(), arena.part()];
  }

  /** These unknowns have only their diagonal from now on, and cost the factors nothing. */
  leaveOut(isLeftOut: Uint8Array | undefined): void {
    if (isSame(this.isLeftOut, isLeftOut)) return;
    this.isLeftOut = isLeftOut;
    this.natural = this.matched = undefined;
    this.naturalArena.release();
  }

  /** Chooses the order of the diagonal as it is. Returns the estimated cost of an LU, or Infinity. */
  order(deadline: number): number {
    this.natural ??= this.analysed(deadline);
    this.chosen = this.natural;
    return this.chosen?.cost ?? Infinity;
  }

  /** The same after a matching of the present entries, unless the first `soundRows` have a large diagonal already. */
  match(deadline: number, soundRows = 0): number {
    const sizes = this.sizes();
    if (soundRows > 0 && !hasWeakDiagonal(sizes, soundRows)) return this.order(deadline);
    const columnOfRow = match(sizes, deadline);
    if (!columnOfRow) return Infinity;
    const diagonal = this.record.get("diagonal") / 8;
    const hasDiagonal = new Uint8Array(columnOfRow.length).map((_, i) =>
      Number(this.arena.heap.numbers[diagonal + i] !== 0),
    );
    if (!isSame(this.matched?.columnOfRow, columnOfRow) || !isSame(this.matched?.hasDiagonal, hasDiagonal)) {
      this.matchedArena.release();
      this.matched = this.analysed(deadline, columnOfRow, hasDiagonal);
    }
    this.chosen = this.matched;
    return this.chosen?.cost ?? Infinity;
  }

  /** Lays out the factors of the chosen order, whose cost is finite. Tells whether it is a matching. */
  takeUp(isSymmetric: boolean): boolean {
    const { record, arena } = this;
    const { analysis, columnOfRow, hasDiagonal, factors } = this.chosen as Order;
    const [size, count, kind] = [record.get("size"), record.get("count"), Number(isSymmetric)];
    if (!factors[kind]) {
      const own = columnOfRow ? this.matchedArena : this.naturalArena;
      factors[kind] = layOutFactors(own, analysis as Analysis, isSymmetric, columnOfRow);
      if (this.knowsSigns) factors[kind].set(own.vectors(size, "leastPivots"));
    }
    if (this.inUse !== factors[kind]) {
      this.inUse = factors[kind];
      record.set({ factors: this.inUse.handle, isSymmetric });
      const slots = arena.heap.integers(record.get("slots"), count + size).fill(-1);
      this.eachEntry((_, __, k) => {
        slots[k] = 0;
      });
      for (let i = 0; i < size; i++) if (hasDiagonal?.[i] !== 0) slots[count + i] = 0;
      arena.kernel.placeEntries(record.handle);
    }
    return columnOfRow !== undefined;
  }

  private eachEntry(visit: (row: number, column: number, entry: number) => void): void {
    const { record, isLeftOut } = this;
    const [rows, columns] = [record.get("rows"), record.get("columns")].map((list) =>
      this.arena.heap.integers(list, record.get("count")),
    );
    for (let k = 0; k < rows.length; k++) {
      if (!isLeftOut || !(isLeftOut[rows[k]] || isLeftOut[columns[k]])) visit(rows[k], columns[k], k);
    }
  }

  private analysed(deadline: number, columnOfRow?: Int32Array, hasDiagonal?: Uint8Array): Order | undefined {
    const size = this.record.get("size");
    const [rows, columns] = [0, 1].map(() => new Int32Array(this.record.get("count") + size));
    let count = 0;
    function enter(row: number, column: number): void {
      rows[count] = columnOfRow ? columnOfRow[row] : row;
      columns[count++] = column;
    }
    this.eachEntry(enter);
    for (let i = 0; i < size && hasDiagonal; i++) if (hasDiagonal[i]) enter(i, i);
    const analysis = analyseInTime(size, rows.subarray(0, count), columns.subarray(0, count), deadline);
    if (analysis === undefined) return undefined;
    return { analysis, columnOfRow, hasDiagonal, cost: factorCost(this.arena, analysis), factors: [] };
  }

  /** The sizes of the entries that are not 0. */
  private sizes(): Entries {
    const { numbers } = this.arena.heap;
    const size = this.record.get("size");
    const [left, right, diagonal, values] = (["left", "right", "diagonal", "values"] as const).map(
      (name) => this.record.get(name) / 8,
    );
    return toCsr(size, (visit) => {
      for (let i = 0; i < size; i++) if (numbers[diagonal + i] !== 0) visit(i, i, Math.abs(numbers[diagonal + i]));
      this.eachEntry((row, column, k) => {
        const entry = Math.abs(numbers[left + row] * numbers[values + k] * numbers[right + column]);
        if (entry > 0 && entry < Infinity) visit(row, column, entry);
      });
    });
  }
}

function hasWeakDiagonal({ indptr, indices, data }: Entries, size: number): boolean {
  for (let row = 0; row < size; row++) {
    let [diagonal, greatest] = [0, 0];
    for (let k = indptr[row]; k < indptr[row + 1]; k++) {
      if (indices[k] === row) diagonal += data[k];
      else if (indices[k] < size) greatest = Math.max(greatest, data[k]);
    }
    if (!(diagonal > WEAK_DIAGONAL * greatest)) return true;
  }
  return false;
}
