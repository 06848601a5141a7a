// Principal pivoting on a box, as assembly/pivoting.ts explains it. Inputs are element indices here, not addresses.
import type { Principal } from "../algorithms/pivoting/principal.js";
import { SINGULAR_PIVOT } from "../constants.js";
import type { Heap } from "../heap.js";
import type { Address } from "../kernel.js";
import { WORK_VECTORS, Work } from "../records.js";
import { denseProduct } from "./linalg/product.js";
import { combine, largest, scale } from "./linalg/vector.js";
import { boxResidual, clamp } from "./sets/box.js";

/** Works out the elimination of pivot number `count` at place j, and returns the pivot, or 0 if it is too small. */
function eliminate(heap: Heap, p: Principal, count: number, j: number, entersX: boolean): number {
  const { numbers, words } = heap;
  const n = p.size;
  const [matrix, places, sizes] = [p.matrix >>> 3, p.places >>> 2, p.sizes >>> 3];
  const eliminations = (p.work >>> 3) + WORK_VECTORS * n;
  if (count < p.storedPivots && words[places + count] === j) return numbers[sizes + count];

  const column = eliminations + count * n;
  for (let i = 0; i < n; i++) numbers[column + i] = entersX ? -numbers[matrix + i * n + j] : Number(i === j);
  const diagonal = numbers[column + j];
  for (let k = 0; k < count; k++) {
    combine(heap, n, 1, 8 * column, -numbers[column + words[places + k]], 8 * (eliminations + k * n), 8 * column);
  }
  const unit = Math.abs(numbers[column + j]) > SINGULAR_PIVOT * Math.abs(diagonal) ? numbers[column + j] : 0;
  scale(heap, n, 1 / unit, 8 * column, 8 * column);
  numbers[column + j] = 0;
  words[places + count] = j;
  numbers[sizes + count] = unit;
  p.storedPivots = count + 1;
  return unit;
}

/** Puts a variable whose interval is [from, to] at a place of the five work vectors, in the given unit. */
function occupy(
  numbers: Float64Array,
  place: number,
  n: number,
  value: number,
  from: number,
  to: number,
  unit: number,
  rest: number,
): void {
  numbers[place] = value;
  numbers[place + Work.low * n] = Math.min(unit * from, unit * to);
  numbers[place + Work.high * n] = Math.max(unit * from, unit * to);
  numbers[place + Work.rest * n] = rest;
  numbers[place + Work.unit * n] = unit;
}

/** The place to pivot at: a variable with no bound, else the one furthest outside its interval, else −1. */
function choosePlace(
  numbers: Float64Array,
  n: number,
  basic: number,
  lower: number,
  upper: number,
  slack: number,
): number {
  let worst = -1;
  let furthest = slack;
  for (let i = 0; i < n; i++) {
    const place = basic + i;
    if (
      numbers[lower + i] === -Infinity &&
      numbers[upper + i] === Infinity &&
      !Number.isNaN(numbers[place + Work.rest * n])
    )
      return i;
    const violation = Math.max(
      numbers[place + Work.low * n] - numbers[place],
      numbers[place] - numbers[place + Work.high * n],
    );
    if (violation > furthest) {
      furthest = violation;
      worst = i;
    }
  }
  return worst;
}

function pivotToSolution(heap: Heap, p: Principal, lower: number, upper: number, slack: number): boolean {
  const { numbers } = heap;
  const n = p.size;
  const basic = p.work >>> 3;
  for (let count = 0; count < p.maxPivots; count++) {
    const j =
      count < p.simplices ? heap.word(p.vertex + 4 * count) : choosePlace(numbers, n, basic, lower, upper, slack);
    if (j < 0) return true;
    const place = basic + j;
    const rest = numbers[place + Work.rest * n];
    const entersX = !Number.isNaN(rest);
    const unit = eliminate(heap, p, count, j, entersX);
    if (unit === 0) return false;

    const from = numbers[lower + j];
    const to = numbers[upper + j];
    const oldUnit = numbers[place + Work.unit * n];
    const bound = numbers[place] < numbers[place + Work.low * n] === oldUnit > 0 ? from : to;
    const amount = entersX ? numbers[place] : numbers[place] - oldUnit * bound;
    combine(heap, n, 1, 8 * basic, -amount, 8 * (basic + (WORK_VECTORS + count) * n), 8 * basic);
    if (entersX) occupy(numbers, place, n, amount + unit * rest, from, to, unit, NaN);
    else occupy(numbers, place, n, amount, bound < to ? 0 : -Infinity, bound > from ? 0 : Infinity, unit, bound);
  }
  return false;
}

/** Takes the value at a point, and returns its residual, or NaN if the value is not finite. */
function evaluate(heap: Heap, p: Principal, x: Address, value: Address): number {
  const n = p.size;
  denseProduct(heap, n, n, p.matrix, x, value);
  combine(heap, n, 1, value, 1, p.offset, value);
  if (Number.isNaN(largest(heap, n, value))) return NaN;
  return Math.sqrt(boxResidual(heap, n, p.lower, p.upper, x, value, 1, p.work));
}

export function pivotOnBox(heap: Heap, p: Principal, point: Address, values: Address): number {
  const { numbers } = heap;
  const [n, tolerance] = [p.size, p.vi.aim];
  const [lower, upper, start, basic, x, value] = [p.lower, p.upper, p.start, p.work, point, values].map(
    (at) => at >>> 3,
  );
  for (let i = 0; i < n; i++) numbers[x + i] = clamp(numbers[start + i], numbers[lower + i], numbers[upper + i]);
  const atStart = evaluate(heap, p, point, values);
  p.hasMoved = atStart > tolerance;
  if (!p.hasMoved) return atStart;

  for (let i = 0; i < n; i++) {
    const at = numbers[x + i];
    occupy(
      numbers,
      basic + i,
      n,
      numbers[value + i],
      at < numbers[upper + i] ? 0 : -Infinity,
      at > numbers[lower + i] ? 0 : Infinity,
      1,
      at,
    );
  }
  if (!pivotToSolution(heap, p, lower, upper, tolerance / (4 * n))) return Infinity;
  for (let i = 0; i < n; i++) {
    const rest = numbers[basic + Work.rest * n + i];
    const solved = numbers[basic + i] / numbers[basic + Work.unit * n + i] + 0;
    numbers[x + i] = Number.isNaN(rest) ? clamp(solved, numbers[lower + i], numbers[upper + i]) : rest;
  }
  return evaluate(heap, p, point, values);
}
