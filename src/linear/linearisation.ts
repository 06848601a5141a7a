// The normal map of an inequality, with its Jacobian and Newton's linear system. They are only counted at first, since
// a cheaper method may finish.

import { COST } from "../inequality/costs.js";
import type { Inequality } from "../inequality/inequality.js";
import { Jacobian } from "../inequality/jacobian.js";
import type { JacobianRecord } from "../kernel/algorithms/jacobian.js";
import type { NormalMap } from "../kernel/algorithms/newton/normal-map.js";
import { Stepped } from "../kernel/algorithms/newton/normal-map.js";
import type { Smoothed } from "../kernel/algorithms/newton/smoothing/smoothed.js";
import type { NewtonSystem } from "../kernel/algorithms/newton/system.js";
import type { LinearSystem } from "../kernel/algorithms/systems/system.js";
import type { Arena } from "../kernel/arena.js";
import type { Address } from "../kernel/kernel.js";
import { NEWTON_SYSTEM, NORMAL_MAP, SMOOTHED } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import type { Block } from "../problem/checked.js";
import { isBox } from "../problem/checked.js";
import { layOutDense } from "./dense.js";
import { MAX_WORK } from "./factors.js";
import { SparseSystem } from "./sparse.js";

/** Beyond this there is no Jacobian: about 1 GB. */
const MAX_ENTRIES = 3e7;
/** A system this small, or this full, is factored as a dense one, with pivoting and with no analysis. */
const SMALL_SIZE = 60;
const DENSE_SHARE = 0.25;
/** For a few of its unknowns, a Jacobian is written out densely if that takes at most this many places for each entry. */
const MOST_PLACES = 16;
const ACCURACY = 1e-9;

interface Records {
  readonly map: Shared<NormalMap>;
  readonly system: Shared<NewtonSystem>;
  readonly smoothed: Shared<Smoothed>;
  readonly jacobian: Shared<JacobianRecord>;
  readonly linear: Shared<LinearSystem>;
  readonly sparse?: SparseSystem;
}

export function layOutSmoothed(arena: Arena, size: number, borders: number): Shared<Smoothed> {
  const smoothed = new Shared(arena, SMOOTHED, arena.vectors(size, "scale", "point", "normal", "slope", "push"));
  if (borders > 0)
    smoothed.set({ ...arena.vectors(size, "border", "secondBorder"), weights: arena.reserve(8 * borders) });
  return smoothed;
}

function isFull(size: number, entries: number): boolean {
  return size <= SMALL_SIZE || entries >= DENSE_SHARE * size * size;
}

export class Linearisation {
  /** The estimated costs of the entries with their scaling, and of a step apart from a sparse LU. */
  readonly scalingCost: number;
  readonly leastStepCost: number;
  readonly isSmall: boolean;
  /** The unknowns and the entries of the sparse form, with its borders. */
  readonly size: number;
  readonly entries: number;
  private readonly isDense: boolean;
  private made?: Records;
  private denseForm?: Linearisation;

  /** The normal map's iterate is the inequality's `work`. */
  private constructor(
    private readonly vi: Inequality,
    private readonly jacobian: Jacobian,
    isDense = false,
  ) {
    ({ size: this.size, entries: this.entries } = jacobian);
    for (const block of vi.lifting.blocks) {
      const borders = isBox(block) ? 0 : block.type === "secondOrderCone" ? 2 : 1;
      this.size += borders;
      this.entries += 2 * borders * block.dimension;
    }
    const { size } = vi;
    const { entries } = this;
    this.isDense = isDense || (isFull(size, entries) && jacobian.size * size <= MAX_ENTRIES);
    this.isSmall = this.isDense && size <= SMALL_SIZE;
    const writingCost = jacobian.updateCost + (this.isDense ? jacobian.eliminationCost : 0);
    this.scalingCost = COST.newtonSetup + 2 * COST.newtonEntry * (entries + size) + writingCost;
    const products = this.isDense ? size ** 3 / 3 : 0;
    const passes = COST.newton + COST.newtonUnknown * jacobian.size + COST.newtonEntry * entries;
    const cost = passes + jacobian.updateCost + vi.evaluationCost + COST.factor * products;
    // A custom set's projection has no known derivative. The Jacobian then serves only to scale.
    this.leastStepCost = vi.structure.hasCustomSet || products > MAX_WORK ? Infinity : cost;
  }

  static of(vi: Inequality): Linearisation | undefined {
    const jacobian = Jacobian.of(vi, "lifted");
    if (!jacobian) return undefined;
    const entries = jacobian.entries + 6 * jacobian.size;
    return entries <= MAX_ENTRIES && 48 * entries < vi.heap.available ? new Linearisation(vi, jacobian) : undefined;
  }

  get isLaidOut(): boolean {
    return this.made !== undefined;
  }

  get records(): Records {
    this.made ??= this.layOut();
    return this.made;
  }

  /** Itself, or a dense form with the same Jacobian if that suits a system in only so many of the unknowns. */
  formFor(unknowns: number): Linearisation {
    const { vi, jacobian, entries } = this;
    const isAffordable = jacobian.size * vi.size <= Math.min(MOST_PLACES * entries, MAX_ENTRIES);
    if (this.isDense || !isAffordable || !isFull(unknowns, entries)) return this;
    this.denseForm ??= new Linearisation(vi, jacobian, true);
    return this.denseForm;
  }

  /** Takes the Jacobian at `work`. */
  linearise(): void {
    const { vi } = this;
    const { map } = this.records;
    // The coefficients read what an evaluation leaves behind.
    if (!this.jacobian.isConstant) vi.evaluate(vi.work);
    vi.kernel.linearise(map.handle, true);
  }

  /** The units that balance the Jacobian at `work`. The view lasts until the next allocation. */
  findUnits(): Float64Array {
    const { vi } = this;
    const { system, smoothed } = this.records;
    this.linearise();
    vi.kernel.scaleAlike(system.handle);
    return vi.heap.numbers.subarray(smoothed.get("scale") / 8, smoothed.get("scale") / 8 + vi.size);
  }

  /** Orders the system as the map stands. Returns the estimated cost of a sparse LU, and is ready if that is within the budget. */
  order(budget: number): number {
    const { vi } = this;
    const { map, system, sparse } = this.records;
    if (!sparse) return 0;
    const regularisation = map.get("regularisation");
    vi.kernel.writeSystem(system.handle, regularisation);
    sparse.leaveOut(fixedIn(vi.lifting.blocks));
    // Without a proximal term the rows may be in any order. On a set that is not a box, they are paired already.
    const mayBeUnpaired = regularisation === 0 && vi.structure.isBox && vi.size === vi.lifting.dimension;
    return this.takeUp(sparse, mayBeUnpaired ? sparse.match(vi.deadline, vi.size) : sparse.order(vi.deadline), budget);
  }

  /** Takes a step, and again in a new order if it asks for one. */
  inOrder(step: () => Stepped): Stepped {
    const { vi } = this;
    const { sparse } = this.records;
    const stepped = step();
    if (stepped !== Stepped.needsOrder) return stepped;
    const isRenewed =
      sparse && vi.structure.isBox && this.takeUp(sparse, sparse.match(vi.deadline), Infinity) < Infinity;
    return isRenewed ? step() : Stepped.failed;
  }

  private takeUp(sparse: SparseSystem, cost: number, budget: number): number {
    if (cost > budget || cost === Infinity) return cost;
    const isMatched = sparse.takeUp(false);
    this.records.map.set({ isMatched, isOrdered: isMatched });
    this.records.system.set({ isFactored: false });
    return cost;
  }

  private layOut(): Records {
    const { vi, isDense, size, entries } = this;
    const { arena, work } = vi;
    const mask = vi.multiplierMask();
    if (mask.includes(1)) vi.shared.set({ multipliers: arena.store(Int32Array.from(mask)) });
    const { blocks } = vi.lifting;
    const [borders, borderEntries] = [size - this.jacobian.size, entries - this.jacobian.entries];
    const jacobian = this.jacobian.layOut(borderEntries, isDense);
    const smoothed = layOutSmoothed(arena, vi.size, borders);
    const longest = blocks.reduce((most, { type, dimension }) => Math.max(most, type === "l1Ball" ? dimension : 0), 0);
    if (longest > 0) smoothed.set({ parts: layOutSmoothed(arena, 2 * longest, 1).handle });

    const scaling = arena.vectors(size, "left", "right", "diagonal");
    const sparse = isDense
      ? undefined
      : new SparseSystem(arena, { ...listsOf(jacobian), ...scaling, size, count: entries, accuracy: ACCURACY });
    const linear = sparse?.record ?? layOutDense(arena, vi.size);
    const system = new Shared(arena, NEWTON_SYSTEM, {
      vi: vi.shared.handle,
      jacobian: jacobian.handle,
      smoothed: smoothed.handle,
      linear: linear.handle,
      size,
      entryCount: entries,
      kept: isDense ? arena.reserve(4 * (vi.size + 1)) : 0,
    });
    system.set(scaling);
    system.set(arena.vectors(size, "rowScale", "roots", "move", "response", "target", "solution"));
    if (isDense && borders > 0)
      system.set({ ...arena.vectors(2 * borders, "spans", "shares"), borderEntries: arena.reserve(4 * borderEntries) });
    const map = new Shared(arena, NORMAL_MAP, {
      system: system.handle,
      needsProjection: blocks.some((block) => !isBox(block) && block.type !== "secondOrderCone"),
      isAffine: this.jacobian.isConstant,
      point: work.point.address,
      value: work.value.address,
    });
    map.set(arena.vectors(vi.size, "z", "centre", "centreValue", "trial", "direction", "rightSide"));
    return { map, system, smoothed, jacobian, linear, sparse };
  }
}

export function listsOf(jacobian: Shared<JacobianRecord>): Record<"rows" | "columns" | "values", Address> {
  return { rows: jacobian.get("rows"), columns: jacobian.get("columns"), values: jacobian.get("values") };
}

/** Which coordinates their bounds fix, if any do. */
export function fixedIn(blocks: readonly Block[]): Uint8Array | undefined {
  let isFixed: Uint8Array | undefined;
  const size = blocks.reduce((total, { dimension }) => total + dimension, 0);
  let first = 0;
  for (const block of blocks) {
    for (let k = 0; block.type === "box" && k < block.dimension; k++) {
      if (block.lower[k] !== block.upper[k]) continue;
      isFixed ??= new Uint8Array(size);
      isFixed[first + k] = 1;
    }
    first += block.dimension;
  }
  return isFixed;
}
