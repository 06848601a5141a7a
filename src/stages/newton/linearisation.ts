// All that Newton's method needs of an inequality. It is only counted at first, since a cheaper method may finish.
import { COST } from "../../inequality/costs.js";
import { Jacobian } from "../../inequality/jacobian.js";
import type { Jacobian as JacobianRecord } from "../../kernel/algorithms/jacobian.js";
import { Smoothed } from "../../kernel/algorithms/newton/smoothing/smoothed.js";
import { Newton } from "../../kernel/algorithms/newton/state.js";
import { System } from "../../kernel/algorithms/newton/system.js";
import type { Arena } from "../../kernel/arena.js";
import { OVERHANG } from "../../kernel/records.js";
import { Shared } from "../../kernel/shared.js";
import { MAX_WORK } from "../../linear/factors.js";
import { isBox } from "../../problem/checked.js";
import type { Context } from "../stage.js";
import { SparseOrder } from "./sparse-order.js";

/** Beyond this there is no Newton: about 1 GB for the Jacobian. */
const MAX_ENTRIES = 3e7;

/** A system this small, or this full, is factored as a dense one, with pivoting and with no analysis. */
const SMALL_SIZE = 60;
const DENSE_SHARE = 0.25;

interface Built {
  readonly newton: Shared<Newton>;
  readonly system: Shared<System>;
  readonly smoothed: Shared<Smoothed>;
  readonly jacobian: Shared<JacobianRecord>;
  readonly order?: SparseOrder;
}

export function layOutSmoothed(arena: Arena, size: number, borders: number): Shared<Smoothed> {
  return new Shared(arena, Smoothed, {
    ...arena.vectors(size, "scale", "point", "normal", "slope", "push"),
    ...(borders > 0 && { ...arena.vectors(size, "border", "secondBorder"), ...arena.vectors(borders, "weights") }),
  });
}

export class Linearisation {
  /** The estimated costs of the entries with their scaling, and of a step apart from a sparse LU. */
  readonly scalingCost: number;
  readonly leastStepCost: number;
  readonly isSmall: boolean;
  private readonly isDense: boolean;
  private readonly borders: number = 0;
  private readonly borderEntries: number = 0;
  #parts?: Built;

  private constructor(
    private readonly context: Context,
    private readonly jacobian: Jacobian,
  ) {
    const { vi } = context;
    for (const block of vi.lifting.blocks) {
      const count = isBox(block) ? 0 : block.type === "secondOrderCone" ? 2 : 1;
      this.borders += count;
      this.borderEntries += 2 * count * block.dimension;
    }
    const { size } = vi;
    const entries = jacobian.entries + this.borderEntries;
    this.isDense = (size <= SMALL_SIZE || entries >= DENSE_SHARE * size * size) && jacobian.size * size <= MAX_ENTRIES;
    this.isSmall = this.isDense && size <= SMALL_SIZE;
    this.scalingCost = COST.newtonSetup + 2 * COST.newtonEntry * (entries + size) + jacobian.updateCost;
    const work = this.isDense ? size ** 3 / 3 : 0;
    const cost =
      COST.newton +
      COST.newtonUnknown * jacobian.size +
      COST.newtonEntry * entries +
      jacobian.updateCost +
      vi.evaluationCost;
    // A custom set's projection has no known derivative. The Jacobian then serves only to scale.
    this.leastStepCost = vi.structure.hasCustomSet || work > MAX_WORK ? Infinity : cost + COST.factor * work;
  }

  static of(context: Context): Linearisation | undefined {
    const jacobian = Jacobian.of(context.vi, "lifted");
    if (!jacobian) return undefined;
    const entries = jacobian.entries + 6 * jacobian.size;
    return entries <= MAX_ENTRIES && 48 * entries < context.vi.heap.available
      ? new Linearisation(context, jacobian)
      : undefined;
  }

  /** Takes the Jacobian at the context's `work`. */
  linearise(): void {
    const { vi, work } = this.context;
    const { newton } = this.built;
    // The coefficients read what an evaluation leaves behind.
    if (!this.jacobian.isConstant) vi.evaluate(work);
    vi.kernel.linearise(newton.handle, true);
  }

  /** The units that balance the Jacobian at the context's `work`. The view lasts until the next allocation. */
  findUnits(): Float64Array {
    const { vi } = this.context;
    const { system, smoothed } = this.built;
    this.linearise();
    vi.kernel.scaleAlike(system.handle);
    return vi.heap.numbers.subarray(smoothed.get("scale") / 8, smoothed.get("scale") / 8 + vi.size);
  }

  get built(): Built {
    this.#parts ??= this.#layOut();
    return this.#parts;
  }

  #layOut(): Built {
    const { context, isDense, borders, borderEntries } = this;
    const { vi, work } = context;
    const { arena } = vi;
    const jacobian = this.jacobian.layOut(isDense ? 0 : borderEntries, isDense);
    const smoothed = layOutSmoothed(arena, vi.size, borders);
    const longest = vi.lifting.blocks.reduce(
      (most, { type, dimension }) => (type === "l1Ball" ? Math.max(most, dimension) : most),
      0,
    );
    if (longest > 0) smoothed.set({ parts: layOutSmoothed(arena, 2 * longest, 1).handle });
    const size = isDense ? vi.size : this.jacobian.size + borders;
    const entryCount = this.jacobian.entries + borderEntries;
    const system = new Shared(arena, System, {
      vi: vi.shared.handle,
      jacobian: jacobian.handle,
      smoothed: smoothed.handle,
      isDense,
      size,
      ...arena.vectors(
        size,
        "rowScale",
        "left",
        "right",
        "diagonal",
        "roots",
        "move",
        "response",
        "solution",
        "remainder",
      ),
      ...(isDense
        ? {
            matrix: arena.reserve(8 * (size + OVERHANG) ** 2),
            ...arena.lists(size + 1, "swaps", "kept"),
            ...arena.vectors(2 * borders, "spans", "shares"),
            ...arena.vectors(borderEntries / 2, "borderEntries"),
          }
        : { entryCount, ...arena.lists(entryCount + size, "slots") }),
    });
    const newton = new Shared(arena, Newton, {
      system: system.handle,
      isGradient: vi.problem.isGradient === true,
      needsProjection: vi.lifting.blocks.some((block) => !isBox(block) && block.type !== "secondOrderCone"),
      isAffine: this.jacobian.isConstant,
      point: work.point.address,
      value: work.value.address,
      ...arena.vectors(vi.size, "z", "centre", "centreValue", "trial", "direction", "force"),
    });
    return {
      newton,
      system,
      smoothed,
      jacobian,
      order: isDense ? undefined : new SparseOrder(vi, newton, system, jacobian),
    };
  }
}
