// Lays out the symmetric part of Newton's system. src/kernel/algorithms/systems/symmetric.ts explains it.

import type { Inequality } from "../inequality/inequality.js";
import type { Symmetric } from "../kernel/algorithms/systems/symmetric.js";
import { KRYLOV_ROUNDS } from "../kernel/algorithms/systems/system.js";
import { SYMMETRIC } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { fixedIn, Linearisation } from "./linearisation.js";
import { SparseSystem } from "./sparse.js";

const ACCURACY = 1e-10;

export class SymmetricSystem {
  readonly record: Shared<Symmetric>;
  private readonly sparse: SparseSystem;

  /** For an inequality that has a linearisation. */
  static of(vi: Inequality): SymmetricSystem {
    return new SymmetricSystem(vi, vi.once(Linearisation.of) as Linearisation);
  }

  private constructor(
    private readonly vi: Inequality,
    linearisation: Linearisation,
  ) {
    const { arena, size: own } = vi;
    const { system, jacobian } = linearisation.records;
    const extras = linearisation.size - own;
    const size = own + 2 * extras;
    const signs = Float64Array.from(vi.multiplierMask(), (isMultiplier) => (isMultiplier ? -1 : 1));
    // This writes the borders' places.
    vi.kernel.writeBorders(system.handle, 0);
    const [from, to] = [jacobian.get("rows"), jacobian.get("columns")].map((list) =>
      vi.heap.integers(list, linearisation.entries),
    );
    // In a game, a constraint may read the choices of players whom it does not bind. So only its force counts, and its
    // own row is left out. That halves its gradient, which holds x just the same.
    const isGame = (vi.problem.objectives?.count ?? 0) > 1;
    const firstBorder = jacobian.get("size");
    const copiesOf = (k: number): number =>
      from[k] >= own ? 2 : Number(!(isGame && signs[from[k]] < 0 && to[k] < firstBorder));
    const count = from.reduce((total, _, k) => total + copiesOf(k) * (to[k] < own ? 1 : 2), 0);
    const [rows, columns, sources] = [0, 1, 2].map(() => new Int32Array(count));
    for (let k = 0, entry = 0; k < from.length; k++) {
      for (let a = 0; a < copiesOf(k); a++) {
        for (let b = 0; b < (to[k] < own ? 1 : 2); b++, entry++) {
          rows[entry] = from[k] + a * extras;
          columns[entry] = to[k] + b * extras;
          sources[entry] = a === 1 || signs[from[k]] < 0 ? -1 - k : k;
        }
      }
    }
    const { units, ...diagonals } = arena.vectors(size, "units", "diagonal", "padding");
    const lists = { count, rows: arena.store(rows), columns: arena.store(columns), values: arena.reserve(8 * count) };
    this.sparse = new SparseSystem(arena, {
      size,
      ...lists,
      left: units,
      right: units,
      ...diagonals,
      accuracy: ACCURACY,
      basis: arena.reserve(16 * size * KRYLOV_ROUNDS),
    });
    this.record = new Shared(arena, SYMMETRIC, {
      system: system.handle,
      linear: this.sparse.record.handle,
      sources: arena.store(sources),
      signs: arena.store(signs),
      ...arena.vectors(size, "units", "sizes", "target", "solution"),
    });
  }

  /** Returns the estimated cost of a factorisation, and is ready for one if that is within the budget. */
  order(budget: number): number {
    this.sparse.leaveOut(fixedIn(this.vi.lifting.blocks));
    const cost = this.sparse.order(this.vi.deadline) / 2;
    if (cost <= budget && cost < Infinity) this.sparse.takeUp(true);
    return cost;
  }
}
