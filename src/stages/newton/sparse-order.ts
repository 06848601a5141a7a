// The order in which Newton's sparse system is factored, with no pivoting.
//
// A monotone matrix plus ρI has an LU under any symmetric ordering, so one analysis serves for good. The rows of a
// square system come in any order, so there a matching first puts large entries on the diagonal.

import { toCsr } from "../../base/matrix.js";
import type { Inequality } from "../../inequality/inequality.js";
import type { Jacobian } from "../../kernel/algorithms/jacobian.js";
import type { Newton } from "../../kernel/algorithms/newton/state.js";
import type { System } from "../../kernel/algorithms/newton/system.js";
import type { Factors } from "../../kernel/algorithms/sparse/factors.js";
import type { Arena } from "../../kernel/arena.js";
import type { Shared } from "../../kernel/shared.js";
import { analyseInTime, factorCost, layOutFactors } from "../../linear/factors.js";
import type { Analysis } from "../../sparse/analysis.js";
import { type Entries, match } from "../../sparse/matching.js";

/** A diagonal entry below this share of the largest in its row calls for a matching. */
const WEAK_DIAGONAL = 0.01;

interface Order {
  /** For a matching: the column of each row, and whether each diagonal entry of the system is in the pattern. */
  readonly columnOfRow?: Int32Array;
  readonly hasDiagonal?: Uint8Array;
  readonly analysis: Analysis | null;
  readonly cost: number;
  factors?: Shared<Factors>;
}

function isSame(one: ArrayLike<number> | undefined, other: Int32Array | Uint8Array): boolean {
  return one !== undefined && other.every((entry, i) => entry === one[i]);
}

export class SparseOrder {
  #natural?: Order;
  private matched?: Order;
  #inUse?: Order;
  /** The memory of the last matching's factors, which the next one's replace. */
  readonly #scratch: Arena;

  constructor(
    private readonly vi: Inequality,
    private readonly newton: Shared<Newton>,
    private readonly system: Shared<System>,
    private readonly jacobian: Shared<Jacobian>,
  ) {
    this.#scratch = vi.arena.part();
  }

  /** Returns the estimated cost of an LU. The order is taken up only if that is within the budget. */
  begin(isPlain: boolean, budget: number): number {
    this.vi.kernel.writeSystem(this.newton.handle);
    const sizes =
      isPlain && this.vi.structure.isBox && this.vi.size === this.vi.lifting.dimension ? this.#sizes() : undefined;
    return this.#takeUp(sizes && this.#isWeak(sizes) ? this.#matchedOrder(sizes) : this.#naturalOrder(), budget);
  }

  /** Matches the system as it stands. On a set that is not a box, the rows are paired already. */
  renew(): boolean {
    return this.vi.structure.isBox && this.#takeUp(this.#matchedOrder(this.#sizes()), Infinity) < Infinity;
  }

  #takeUp(order: Order | undefined, budget: number): number {
    if (!order?.analysis || order.cost > budget || order.cost === Infinity) return order?.cost ?? Infinity;
    const { vi, system } = this;
    const { analysis, columnOfRow, hasDiagonal } = order;
    this.newton.set({ isOrdered: hasDiagonal !== undefined, isMatched: hasDiagonal !== undefined });
    if (order === this.#inUse) return order.cost;
    order.factors ??= layOutFactors(columnOfRow ? this.#scratch : vi.arena, analysis, false, columnOfRow);
    this.#inUse = order;
    system.set({ factors: order.factors.handle, isFactored: false });
    const slots = vi.heap.integers(system.get("slots") + 4 * system.get("entryCount"), system.get("size"));
    for (let i = 0; i < slots.length; i++) slots[i] = hasDiagonal?.[i] === 0 ? -1 : 0;
    vi.kernel.placeEntries(system.handle);
    return order.cost;
  }

  #pattern(): Int32Array[] {
    const { jacobian } = this;
    return [jacobian.get("rows"), jacobian.get("columns")].map((list) =>
      this.vi.heap.integers(list, this.system.get("entryCount")),
    );
  }

  #analysed(rows: Int32Array, columns: Int32Array): Order | undefined {
    const analysis = analyseInTime(this.system.get("size"), rows, columns, this.vi.deadline);
    return analysis === undefined ? undefined : { analysis, cost: factorCost(this.vi.arena, analysis) };
  }

  #naturalOrder(): Order | undefined {
    const [rows, columns] = this.#pattern();
    this.#natural ??= this.#analysed(rows, columns);
    return this.#natural;
  }

  #matchedOrder(sizes: Entries): Order | undefined {
    const { vi, system, matched } = this;
    const columnOfRow = match(sizes, vi.deadline);
    if (!columnOfRow) return undefined;
    const hasDiagonal = new Uint8Array(columnOfRow.length).map((_, i) =>
      Number(vi.heap.number(system.get("diagonal") + 8 * i) !== 0),
    );
    if (isSame(matched?.columnOfRow, columnOfRow) && isSame(matched?.hasDiagonal, hasDiagonal)) return matched;

    const diagonal = columnOfRow.map((_, i) => i).filter((i) => hasDiagonal[i]);
    const [rows, columns] = this.#pattern().map((list) => {
      const joined = new Int32Array(list.length + diagonal.length);
      joined.set(list);
      joined.set(diagonal, list.length);
      return joined;
    });
    const order = this.#analysed(
      rows.map((row) => columnOfRow[row]),
      columns,
    );
    this.#scratch.release();
    this.matched = order && { ...order, columnOfRow, hasDiagonal };
    return this.matched;
  }

  /** The sizes of the scaled system's entries that are not 0. */
  #sizes(): Entries {
    const { system } = this;
    const { numbers } = this.vi.heap;
    const size = system.get("size");
    const [rows, columns] = this.#pattern();
    const [left, right, diagonal] = (["left", "right", "diagonal"] as const).map((name) => system.get(name) / 8);
    const values = this.jacobian.get("values") / 8;
    return toCsr(size, (visit) => {
      for (let i = 0; i < size; i++) if (numbers[diagonal + i] !== 0) visit(i, i, Math.abs(numbers[diagonal + i]));
      for (let k = 0; k < rows.length; k++) {
        const entry = Math.abs(numbers[left + rows[k]] * numbers[values + k] * numbers[right + columns[k]]);
        if (entry > 0 && entry < Infinity) visit(rows[k], columns[k], entry);
      }
    });
  }

  #isWeak({ indptr, indices, data }: Entries): boolean {
    const { size } = this.vi;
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
}
