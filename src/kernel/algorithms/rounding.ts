// A residual counts as no smaller than the rounding error of its terms, so that "solved" is never an accident.

import { type Address, add, at, clear, exists, type Int, intAt, lesser } from "../algebra.js";
import { EPSILON, NEAR_OVERFLOW, UNIT_ROUNDOFF } from "../constants.js";
import type { BlockRecord, MatrixRecord } from "../records.js";
import { BlockKind } from "../records.js";
import { blockAt, greatestLevelOf, isBox, lowerOf, scalarOf, upperOf, weightOf } from "./blocks.js";
import { type Lifted, residualOf } from "./lifted.js";

/** How far a point is from the slab of a section. It is more than rounding only if the projection overflowed. */
function distanceToSlab(block: BlockRecord, x: Address): number {
  let level = 0.0;
  let size = 0.0;
  let squares = 0.0;
  for (let k = 0; k < block.length; k++) {
    const weight = weightOf(block, k);
    level += weight * at(x, k);
    size += Math.abs(weight * at(x, k));
    squares += weight * weight;
  }
  const excess =
    Math.max(scalarOf(block) - level, level - greatestLevelOf(block)) - (block.length + 4) * EPSILON * size;
  return excess > 0 ? excess / Math.sqrt(squares) : 0;
}

/** Whether a residual of 0 in coordinate k of a block, which is at `x`, can be the work of a bound. */
function isOnBound(block: BlockRecord, k: Int, x: number): boolean {
  if (isBox(block)) return true;
  if (block.kind === BlockKind.boxSection) return x === 0 && (lowerOf(block, k) === 0 || upperOf(block, k) === 0);
  return x === 0 && block.kind !== BlockKind.ball;
}

/** What a value must exceed to press: on a simplex the least value, and at a cone's apex the pull of its tail. */
function balanceOf(block: BlockRecord, value: Address): number {
  if (block.kind === BlockKind.secondOrderCone) {
    let squares = 0.0;
    for (let k = 1; k < block.length; k++) {
      const pull = scalarOf(block) * at(value, k);
      squares += pull * pull;
    }
    return Math.sqrt(squares);
  }
  if (block.kind !== BlockKind.simplex) return 0;
  let least: number = Infinity;
  for (let k = 0; k < block.length; k++) least = lesser(least, at(value, k));
  return least;
}

function squaredErrorOf(block: BlockRecord, x: Address, value: Address, gap: Address, added: Address): number {
  const kind = block.kind;
  const subtracts = !isBox(block);
  const balance = balanceOf(block, value);
  const distance = kind === BlockKind.boxSection ? distanceToSlab(block, x) : 0.0;
  let ofPoint = distance * distance;
  let ofValue = 0.0;
  let inPlay = 0;
  for (let k = 0, length = block.length; k < length; k++) {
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
function addTermSizes(matrix: MatrixRecord, transposed: boolean, vector: Address, sizes: Address): void {
  const columns = matrix.columns;
  const data = matrix.data;
  const indices = matrix.indices;
  const indptr = matrix.indptr;
  for (let i = 0, rows = matrix.rows; i < rows; i++) {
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
  const count = vi.primalSet.count;
  // The residual of a box has no cancellation.
  let isExact = vi.rows === 0 && !exists(vi.kinks) && !exists(vi.familyMatrix);
  for (let k = 0; k < count && isExact; k++) isExact = isBox(blockAt(vi.primalSet, k));
  if (isExact) return 0;

  residualOf(vi, point, value);
  // For each coordinate, the size of the terms that B·pick, Bᵀt and Aᵀy add to its value.
  clear(vi.dimension + vi.selections, vi.added);
  if (exists(vi.familyMatrix)) addTermSizes(vi.familyMatrix, false, vi.family.pick, vi.added);
  if (exists(vi.kinks)) addTermSizes(vi.kinks, true, point + 8 * vi.dimension, vi.added);
  if (vi.rows > 0) addTermSizes(vi.constraints, true, point + 8 * (vi.dimension + vi.selections), vi.added);
  let squares = 0.0;
  for (let k = 0, first = 0; k < count; k++) {
    const block = blockAt(vi.primalSet, k);
    squares += squaredErrorOf(block, point + first, value + first, vi.gap + first, vi.added + first);
    first += 8 * block.length;
  }
  // It is an estimate. Kept to a few digits, it ties between neighbouring points, and the first stays the best.
  return Math.fround(Math.sqrt(squares));
}
