// A sparse factorisation L D⁻¹ U in a fixed order, by supernodes, looking left (Ng and Peyton 1993).
//
// L and U have the same pattern, and are both kept as rows. For a symmetric matrix they are one array, at half the work.
// A panel is a run of pivots that share their pattern. Its rows are dense, with the pivots' own columns first.
import {
  type Address,
  add,
  addScaled,
  at,
  dot,
  type Int,
  intAt,
  isPast,
  lesser,
  put,
  putInt,
  toInt,
  weighRows,
  weighRowsFourWays,
} from "../../algebra.js";
import { SUBSTITUTE_PIVOT, TINY_PIVOT } from "../../constants.js";

/** A panel with fewer pivots than this is applied one pivot at a time. */
const LEAST_DEPTH = 3;

/** Entries to update between two looks at the clock, a millisecond or so. */
const WORK_PER_POLL = 1000000;

export interface Factors {
  size: Int;
  panelCount: Int;
  /** By panel: its first pivot, where its columns are listed in `pattern`, how many, and where its rows begin. */
  firstPivot: Address;
  patternStart: Address;
  widths: Address;
  valueStart: Address;
  pattern: Address;
  /** The panel of each pivot, and the pivot of each row and each column of the matrix. */
  panelOf: Address;
  rowPosition: Address;
  columnPosition: Address;
  /** The rows of U and of Lᵀ, which follow them, and the length of both together. They begin as the matrix itself. */
  upper: Address;
  lower: Address;
  length: Int;
  inversePivots: Address;
  /** By pivot, if not 0: the size and sign that the pivot has at least, but for rounding. */
  leastPivots: Address;
  /** By panel: the first of those that wait to update it, the next in such a list, and how far its columns are used. */
  waiting: Address;
  nextWaiting: Address;
  used: Address;
  /** The index of each column within the panel at hand. */
  indexOf: Address;
  /** Room for four rows of a panel, for four weights for each of its pivots, and for a vector. */
  products: Address;
  weights: Address;
  vector: Address;
}

function depthOf(f: Factors, panel: Int): Int {
  return intAt(f.firstPivot, panel + 1) - intAt(f.firstPivot, panel);
}

function patternOf(f: Factors, panel: Int): Address {
  return f.pattern + 4 * intAt(f.patternStart, panel);
}

/** Where an entry of the matrix goes, as an index from `upper`. In a symmetric one, mirror images share a slot. */
export function slotOf(f: Factors, row: Int, column: Int): Int {
  const i = intAt(f.rowPosition, row);
  const j = intAt(f.columnPosition, column);

  const pivot = toInt(lesser(i, j));
  const other = i + j - pivot;
  const panel = intAt(f.panelOf, pivot);
  const pattern = patternOf(f, panel);
  const width = intAt(f.widths, panel);
  const k = pivot - intAt(f.firstPivot, panel);
  let low = k;
  for (let high = i === j ? k : width - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (intAt(pattern, middle) < other) low = middle + 1;
    else high = middle;
  }
  return intAt(f.valueStart, panel) + k * width + low + (i > j && f.lower !== f.upper ? f.length >> 1 : 0);
}

/** target[indexOf[columns[b]]] −= factor · source[b] */
function subtractScattered(
  count: Int,
  factor: number,
  source: Address,
  columns: Address,
  indexOf: Address,
  target: Address,
): void {
  for (let b = 0; b < count; b++) add(target, intAt(indexOf, intAt(columns, b)), -factor * at(source, b));
}

function subtractProduct(f: Factors, count: Int, source: Address, columns: Address, target: Address): void {
  const first = intAt(f.indexOf, intAt(columns, 0));
  if (intAt(f.indexOf, intAt(columns, count - 1)) - first === count - 1)
    addScaled(count, -1, source, target + 8 * first);
  else subtractScattered(count, 1, source, columns, f.indexOf, target);
}

/** Takes from the rows of `panel`, in one factor, what the columns from `from` up to `to` of an earlier panel give. */
function update(f: Factors, panel: Int, earlier: Int, from: Int, to: Int, own: Address, other: Address): void {
  const depth = depthOf(f, earlier);
  const width = intAt(f.widths, earlier);
  const pattern = patternOf(f, earlier);
  const rows = own + 8 * intAt(f.valueStart, earlier);
  const multipliers = other + 8 * intAt(f.valueStart, earlier);
  const inverses = f.inversePivots + 8 * intAt(f.firstPivot, earlier);
  const stride = 8 * intAt(f.widths, panel);
  const first = intAt(f.firstPivot, panel);
  const targets = own + 8 * intAt(f.valueStart, panel);
  for (let a = from; a < to; ) {
    const target = targets + stride * (intAt(pattern, a) - first);
    const count = width - a;
    if (depth < LEAST_DEPTH) {
      for (let k = 0; k < depth; k++) {
        const factor = at(multipliers, k * width + a) * at(inverses, k);
        subtractScattered(count, factor, rows + 8 * (k * width + a), pattern + 4 * a, f.indexOf, target);
      }
      a++;
    } else if (to - a < 3) {
      for (let k = 0; k < depth; k++) put(f.weights, k, at(multipliers, k * width + a) * at(inverses, k));
      weighRows(depth, f.weights, rows + 8 * a, 8 * width, count, f.products);
      subtractProduct(f, count, f.products, pattern + 4 * a, target);
      a++;
    } else {
      for (let k = 0; k < 4 * depth; k++)
        put(f.weights, k, at(multipliers, (k >> 2) * width + a + (k & 3)) * at(inverses, k >> 2));
      weighRowsFourWays(depth, f.weights, rows + 8 * a, 8 * width, count, f.products);
      for (let way = 0; way < 4 && a < to; way++, a++) {
        const product = f.products + 8 * (way * ((count + 3) & ~3) + way);
        subtractProduct(f, count - way, product, pattern + 4 * a, targets + stride * (intAt(pattern, a) - first));
      }
    }
  }
}

/** Brings row k of a panel up to date with the rows above it. */
function updateWithin(f: Factors, k: Int, width: Int, own: Address, other: Address, inverses: Address): void {
  for (let j = 0; j < k; j++) put(f.weights, j, at(other, j * width + k) * at(inverses, j));
  weighRows(k, f.weights, own + 8 * k, 8 * width, width - k, f.products);
  addScaled(width - k, -1, f.products, own + 8 * (k * width + k));
}

function safePivot(f: Factors, index: Int, pivot: number): number {
  const least = f.leastPivots === 0 ? 0.0 : at(f.leastPivots, index);
  if (least === 0) return Math.abs(pivot) < TINY_PIVOT ? SUBSTITUTE_PIVOT : pivot;
  if (pivot * least >= 0.5 * least * least) return pivot;
  // Rounding has taken it. What it left says how large that rounding is.
  const size = Math.max(Math.abs(pivot), SUBSTITUTE_PIVOT);
  return least > 0 ? size : -size;
}

/** Puts a panel on the list of the one that holds its column `next`, if it has that many. */
function wait(f: Factors, panel: Int, next: Int): void {
  if (next === intAt(f.widths, panel)) return;
  const later = intAt(f.panelOf, intAt(patternOf(f, panel), next));
  putInt(f.used, panel, next);
  putInt(f.nextWaiting, panel, intAt(f.waiting, later));
  putInt(f.waiting, later, panel);
}

/** False if time ran out. */
export function factorSparse(f: Factors, deadline: number): boolean {
  const isSymmetric = f.lower === f.upper;
  for (let panel = 0; panel < f.panelCount; panel++) putInt(f.waiting, panel, -1);
  for (let panel = 0, work = 0; panel < f.panelCount; panel++) {
    const first = intAt(f.firstPivot, panel);
    const depth = depthOf(f, panel);
    const width = intAt(f.widths, panel);
    const pattern = patternOf(f, panel);
    let earlier = intAt(f.waiting, panel);
    for (let b = 0; b < width && earlier >= 0; b++) putInt(f.indexOf, intAt(pattern, b), b);
    while (earlier >= 0) {
      const next = intAt(f.nextWaiting, earlier);
      const columns = patternOf(f, earlier);
      const end = intAt(f.widths, earlier);
      const from = intAt(f.used, earlier);
      let to = from + 1;
      while (to < end && intAt(columns, to) < first + depth) to++;
      update(f, panel, earlier, from, to, f.upper, f.lower);
      if (!isSymmetric) update(f, panel, earlier, from, to, f.lower, f.upper);
      wait(f, earlier, to);
      earlier = next;
      work += 8 + (to - from) * (end - from);
      if (work < WORK_PER_POLL) continue;
      if (isPast(deadline)) return false;
      work = 0;
    }

    const upper = f.upper + 8 * intAt(f.valueStart, panel);
    const lower = f.lower + 8 * intAt(f.valueStart, panel);
    const inverses = f.inversePivots + 8 * first;
    for (let k = 0; k < depth; k++) {
      if (k > 0) updateWithin(f, k, width, upper, lower, inverses);
      if (k > 0 && !isSymmetric) updateWithin(f, k, width, lower, upper, inverses);
      put(inverses, k, 1 / safePivot(f, first + k, at(upper, k * width + k)));
    }
    wait(f, panel, depth);
  }
  return true;
}

function solveForward(f: Factors, lower: Address, x: Address): void {
  for (let panel = 0; panel < f.panelCount; panel++) {
    const first = intAt(f.firstPivot, panel);
    const depth = depthOf(f, panel);
    const width = intAt(f.widths, panel);
    const pattern = patternOf(f, panel);
    const rows = lower + 8 * intAt(f.valueStart, panel);
    const scattered = depth < 2 * LEAST_DEPTH ? width : depth;
    for (let k = 0; k < depth; k++) {
      const factor = at(x, first + k) * at(f.inversePivots, first + k);
      const row = rows + 8 * k * width;
      put(f.weights, k, factor);
      for (let b = k + 1; b < scattered; b++) add(x, intAt(pattern, b), -factor * at(row, b));
    }
    if (scattered === width) continue;
    weighRows(depth, f.weights, rows + 8 * depth, 8 * width, width - depth, f.products);
    for (let b = depth; b < width; b++) add(x, intAt(pattern, b), -at(f.products, b - depth));
  }
}

function solveBackward(f: Factors, upper: Address, x: Address): void {
  const gathered = f.products;
  for (let panel = f.panelCount - 1; panel >= 0; panel--) {
    const first = intAt(f.firstPivot, panel);
    const depth = depthOf(f, panel);
    const width = intAt(f.widths, panel);
    const pattern = patternOf(f, panel);
    const rows = upper + 8 * intAt(f.valueStart, panel);
    const gathers = depth >= 2 * LEAST_DEPTH;
    for (let b = depth; b < width && gathers; b++) put(gathered, b, at(x, intAt(pattern, b)));
    for (let k = depth - 1; k >= 0; k--) {
      const row = rows + 8 * k * width;
      let sum = at(x, first + k);
      if (gathers) sum -= dot(width - depth, row + 8 * depth, gathered + 8 * depth);
      for (let b = (gathers ? depth : width) - 1; b > k; b--) sum -= at(row, b) * at(x, intAt(pattern, b));
      put(x, first + k, sum * at(f.inversePivots, first + k));
    }
  }
}

/** out ← A⁻¹ right, or A⁻ᵀ right. The two may be one vector. */
export function solveSparse(f: Factors, isTransposed: boolean, right: Address, out: Address): void {
  const x = f.vector;
  const size = f.size;
  const rows = isTransposed ? f.columnPosition : f.rowPosition;
  const columns = isTransposed ? f.rowPosition : f.columnPosition;
  for (let i = 0; i < size; i++) put(x, intAt(rows, i), at(right, i));
  solveForward(f, isTransposed ? f.upper : f.lower, x);
  solveBackward(f, isTransposed ? f.lower : f.upper, x);
  for (let i = 0; i < size; i++) put(out, i, at(x, intAt(columns, i)));
}
