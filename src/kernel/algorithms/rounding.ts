// A residual counts as no smaller than the rounding error of its terms, so that "solved" is never an accident.
import { type Address, add, at, clear, type Int, intAt, lesser, word } from "../algebra.js";
import { EPSILON, NEAR_OVERFLOW, UNIT_ROUNDOFF } from "../constants.js";
import { BlockKind, MatrixField } from "../records.js";
import {
  blockAt,
  blockCount,
  greatestLevelOf,
  isBox,
  kindOf,
  lengthOf,
  lowerOf,
  scalarOf,
  upperOf,
  weightOf,
} from "./blocks.js";
import { type Lifted, residualOf } from "./lifted.js";

/** How far a point is from the slab of a section. It is more than rounding only if the projection overflowed. */
function distanceToSlab(block: Address, x: Address): number {
  let level = 0.0;
  let size = 0.0;
  let squares = 0.0;
  for (let k = 0; k < lengthOf(block); k++) {
    const weight = weightOf(block, k);
    level += weight * at(x, k);
    size += Math.abs(weight * at(x, k));
    squares += weight * weight;
  }
  const excess =
    Math.max(scalarOf(block) - level, level - greatestLevelOf(block)) - (lengthOf(block) + 4) * EPSILON * size;
  return excess > 0 ? excess / Math.sqrt(squares) : 0;
}

/** Whether a residual of 0 in coordinate k of a block, which is at `x`, can be the work of a bound. */
function isOnBound(block: Address, k: Int, x: number): boolean {
  if (isBox(block)) return true;
  if (kindOf(block) === BlockKind.boxSection) return x === 0 && (lowerOf(block, k) === 0 || upperOf(block, k) === 0);
  return x === 0 && kindOf(block) !== BlockKind.ball;
}

/** What a value must exceed to press: on a simplex the least value, and at a cone's apex the pull of its tail. */
function balanceOf(block: Address, value: Address): number {
  if (kindOf(block) === BlockKind.secondOrderCone) {
    let squares = 0.0;
    for (let k = 1; k < lengthOf(block); k++) {
      const pull = scalarOf(block) * at(value, k);
      squares += pull * pull;
    }
    return Math.sqrt(squares);
  }
  if (kindOf(block) !== BlockKind.simplex) return 0;
  let least: number = Infinity;
  for (let k = 0; k < lengthOf(block); k++) least = lesser(least, at(value, k));
  return least;
}

function squaredErrorOf(block: Address, x: Address, value: Address, gap: Address, added: Address): number {
  const kind = kindOf(block);
  const subtracts = !isBox(block);
  const balance = balanceOf(block, value);
  const distance = kind === BlockKind.boxSection ? distanceToSlab(block, x) : 0.0;
  let ofPoint = distance * distance;
  let ofValue = 0.0;
  let inPlay = 0;
  for (let k = 0, length = lengthOf(block); k < length; k++) {
    const size = Math.abs(at(value, k));
    if (subtracts && size > NEAR_OVERFLOW) return Infinity;
    // A ball's projection shrinks the error of a large value along with the value.
    const error = UNIT_ROUNDOFF * (at(added, k) + (subtracts && kind !== BlockKind.ball ? size : 0.0));
    // A coordinate that is pressed against its bound, by more than rounding could undo, has no error.
    const pressure = kind === BlockKind.secondOrderCone && k > 0 ? size : Math.abs(at(value, k) - balance);
    if (at(gap, k) === 0 && pressure > 4 * error && isOnBound(block, k, at(x, k))) continue;
    inPlay++;
    ofValue += error * error;
    if (!subtracts) continue;
    const place = UNIT_ROUNDOFF * (Math.abs(at(x, k)) + (kind === BlockKind.ball ? Math.abs(weightOf(block, k)) : 0.0));
    ofPoint += place * place;
  }
  // At a vertex of a simplex, the one value in play is compared with no other.
  return kind === BlockKind.simplex && inPlay < 2 ? ofPoint : ofPoint + ofValue;
}

/** sizes ← sizes + |A| |v|, or the same for Aᵀ. */
function addTermSizes(matrix: Address, transposed: boolean, vector: Address, sizes: Address): void {
  const columns = word(matrix, MatrixField.columns);
  const data = word(matrix, MatrixField.data);
  const indices = word(matrix, MatrixField.indices);
  const indptr = word(matrix, MatrixField.indptr);
  for (let i = 0, rows = word(matrix, MatrixField.rows); i < rows; i++) {
    const factor = transposed ? at(vector, i) : 1.0;
    if (factor === 0) continue;
    const first = indptr === 0 ? i * columns : intAt(indptr, i);
    for (let k = first, end = indptr === 0 ? first + columns : intAt(indptr, i + 1); k < end; k++) {
      const j = indptr === 0 ? k - first : intAt(indices, k);
      if (transposed) add(sizes, j, Math.abs(at(data, k) * factor));
      else add(sizes, i, Math.abs(at(data, k) * at(vector, j)));
    }
  }
}

/** The rounding error of the residual at an evaluated point. */
export function roundingFloor(vi: Lifted, point: Address, value: Address): number {
  const count = blockCount(vi.primalSet);
  // The residual of a box has no cancellation.
  let isExact = vi.rows === 0 && vi.kinks === 0 && vi.family === 0;
  for (let k = 0; k < count && isExact; k++) isExact = isBox(blockAt(vi.primalSet, k));
  if (isExact) return 0;

  residualOf(vi, point, value);
  // For each coordinate, the size of the terms that B·pick, Bᵀt and Aᵀy add to its value.
  clear(vi.dimension + vi.selections, vi.added);
  if (vi.family !== 0) addTermSizes(vi.family, false, vi.pick, vi.added);
  if (vi.kinks !== 0) addTermSizes(vi.kinks, true, point + 8 * vi.dimension, vi.added);
  if (vi.rows > 0) addTermSizes(vi.constraints, true, point + 8 * (vi.dimension + vi.selections), vi.added);
  let squares = 0.0;
  for (let k = 0, first = 0; k < count; k++) {
    const block = blockAt(vi.primalSet, k);
    squares += squaredErrorOf(block, point + first, value + first, vi.gap + first, vi.added + first);
    first += 8 * lengthOf(block);
  }
  // It is an estimate. Kept to a few digits, it ties between neighbouring points, and the first stays the best.
  return Math.fround(Math.sqrt(squares));
}
