// The stage for conditions and equations from a poor start. src/kernel/algorithms/newton/least-squares.ts has the method.

import { tabulated } from "../graph/indices.js";
import type { Inequality } from "../inequality/inequality.js";
import type { LeastSquares } from "../kernel/algorithms/newton/least-squares.js";
import { KRYLOV_ROUNDS } from "../kernel/algorithms/systems/system.js";
import { LEAST_SQUARES } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { Linearisation } from "../linear/linearisation.js";
import { SparseSystem } from "../linear/sparse.js";
import { progressOf } from "./newton.js";
import type { Progress, Stage } from "./stage.js";

/** The steps that a solve is expected to take. */
const STEPS = 30;
const ACCURACY = 1e-9;

export class LeastSquaresStage implements Stage {
  private made?: { record: Shared<LeastSquares>; system: SparseSystem };

  constructor(private readonly vi: Inequality) {}

  begin(budget: number): number {
    const { vi } = this;
    const linearisation = vi.once(Linearisation.of);
    if (!linearisation) return Infinity;
    const least = STEPS * linearisation.leastStepCost;
    if (least > budget || least === Infinity) return least;
    this.made ??= this.layOut(linearisation);
    const { record, system } = this.made;
    const cost = least + (STEPS * system.order(vi.deadline)) / 2;
    if (cost > budget || cost === Infinity) return cost;
    system.takeUp(true);
    linearisation.linearise();
    return vi.kernel.beginLeastSquares(record.handle, true) ? cost : Infinity;
  }

  step(): Progress {
    const { vi } = this;
    const stepped = vi.kernel.stepLeastSquares(this.made?.record.handle as LeastSquares);
    return progressOf(stepped, vi);
  }

  private layOut({ records: { map, jacobian }, size }: Linearisation): {
    record: Shared<LeastSquares>;
    system: SparseSystem;
  } {
    const { arena, heap, size: own } = this.vi;
    const entries = jacobian.get("count");
    const count = entries + size;
    const [rows, columns] = (["rows", "columns"] as const).map((list) => {
      const given = heap.integers(jacobian.get(list), entries);
      return tabulated(count, (k) => (k < entries ? given[k] : k - entries) + (list === "rows" ? size : 0));
    });
    const system = new SparseSystem(arena, {
      size: 2 * size,
      count,
      rows: arena.store(rows),
      columns: arena.store(columns),
      values: arena.reserve(8 * count),
      ...arena.vectors(2 * size, "diagonal", "padding"),
      accuracy: ACCURACY,
      basis: arena.reserve(32 * size * KRYLOV_ROUNDS),
    });
    const record = new Shared(arena, LEAST_SQUARES, {
      map: map.handle,
      linear: system.record.handle,
      ...arena.vectors(own, "lower", "upper", "floor", "ceiling", "spans", "pointSlopes", "valueSlopes"),
      ...arena.vectors(size, "units", "lengths"),
      ...arena.vectors(2 * size, "target", "solution"),
    });
    return { record, system };
  }
}
