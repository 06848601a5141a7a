// Room for a sparse factorisation in a kernel's memory.

import { isPast } from "../base/deadline.js";
import { COST } from "../inequality/costs.js";
import type { Factors } from "../kernel/algorithms/systems/factors.js";
import type { Arena } from "../kernel/arena.js";
import { FACTORS } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import { analyse } from "../sparse/analysis.js";
import type { Analysis } from "../sparse/fronts.js";

/** Beyond these there is no factorisation: about 1 GB for the factors, and half a minute for one LU. */
const MAX_FACTOR_ENTRIES = 1.2e8;
export const MAX_WORK = 3e11;

/** What an entry of the factors costs to store and to solve with, in multiply-adds of the factorisation. */
const WORK_PER_ENTRY = 40;

/** The most pivots in a panel. More means less scattering, but a taller strip in cache. */
const PANEL = 32;

/** Null if the factors would be too large, and undefined if time ran out, which says nothing about the next solve. */
export function analyseInTime(
  size: number,
  rows: Int32Array,
  columns: Int32Array,
  deadline: number,
): Analysis | null | undefined {
  const expired = (): boolean => isPast(deadline);
  return (
    analyse(size, rows, columns, { work: MAX_WORK, entries: MAX_FACTOR_ENTRIES, expired }) ??
    (expired() ? undefined : null)
  );
}

/** The estimated cost of one LU, or Infinity if the memory has no room for it. */
export function factorCost(arena: Arena, analysis: Analysis | null | undefined): number {
  const fits = analysis && 16 * analysis.entries < arena.heap.available;
  return fits ? COST.factor * (analysis.work + WORK_PER_ENTRY * analysis.entries) : Infinity;
}

/** `columnOfRow` pairs each row with the column on whose diagonal it stood in the analysis, if that is not its own. */
export function layOutFactors(
  arena: Arena,
  analysis: Analysis,
  isSymmetric: boolean,
  columnOfRow?: Int32Array,
): Shared<Factors> {
  const { position, pivotStart, boundaryStart, boundary } = analysis;
  const size = position.length;
  const frontCount = pivotStart.length - 1;
  const capacity = frontCount + Math.ceil(size / PANEL) + 1;
  const [firstPivot, patternStart, widths, valueStart] = [0, 1, 2, 3].map(() => new Int32Array(capacity));
  const pattern = new Int32Array(size + boundary.length);
  const panelOf = new Int32Array(size);
  let [panelCount, length, widest] = [0, 0, 0];
  for (let front = 0, listed = 0; front < frontCount; front++) {
    const first = pivotStart[front];
    const last = pivotStart[front + 1];
    const start = listed;
    for (let pivot = first; pivot < last; pivot++) pattern[listed++] = pivot;
    for (let k = boundaryStart[front]; k < boundaryStart[front + 1]; k++) pattern[listed++] = boundary[k];
    widest = Math.max(widest, listed - start);
    for (let pivot = first; pivot < last; panelCount++) {
      firstPivot[panelCount] = pivot;
      patternStart[panelCount] = start + pivot - first;
      widths[panelCount] = listed - patternStart[panelCount];
      valueStart[panelCount] = length;
      for (const end = Math.min(pivot + PANEL, last); pivot < end; length += widths[panelCount])
        panelOf[pivot++] = panelCount;
    }
  }
  firstPivot[panelCount] = size;

  const total = isSymmetric ? length : 2 * length;
  const upper = arena.reserve(8 * (total + 4));
  const columnPosition = arena.store(position);
  return new Shared(arena, FACTORS, {
    size,
    panelCount,
    firstPivot: arena.store(firstPivot),
    patternStart: arena.store(patternStart),
    widths: arena.store(widths),
    valueStart: arena.store(valueStart),
    pattern: arena.store(pattern),
    panelOf: arena.store(panelOf),
    columnPosition,
    rowPosition: columnOfRow ? arena.store(columnOfRow.map((column) => position[column])) : columnPosition,
    upper,
    lower: isSymmetric ? upper : upper + 8 * length,
    length: total,
    ...arena.vectors(size, "inversePivots", "vector"),
    ...arena.lists(panelCount, "waiting", "nextWaiting", "used"),
    ...arena.lists(size, "indexOf"),
    products: arena.reserve(32 * (widest + 4)),
    weights: arena.reserve(32 * PANEL),
  });
}
