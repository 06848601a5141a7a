// Newton's system by a dense LU with partial pivoting, on the unknowns that no bound holds.
//
// A border's weight w may be infinite. With γ = w / (1 + w) and Q = I − Σ γ b bᵀ, the system A + Σ w b bᵀ is solved for
// v = Q u, as A Q + Σ γ b bᵀ, in which every term is finite.
import {
  type Address,
  add,
  at,
  clear,
  denseProduct,
  factorDense,
  type Int,
  intAt,
  put,
  putInt,
  solveDense,
} from "../../algebra.js";
import { OVERHANG } from "../../records.js";
import { blockAt, blockCount, lengthOf } from "../blocks.js";
import { deadlineOf } from "../lifted.js";
import { bordersOf } from "./smoothing/smooth.js";
import type { System } from "./system.js";

/** Multiplies `count` rows by Q. If they are the matrix, it adds Σ γ b bᵀ too. */
function applyBorders(s: System, rows: Address, count: Int, isMatrix: boolean): void {
  const set = s.vi.set;
  const stride = 8 * (s.keptCount + OVERHANG);
  const packed = s.remainder;
  for (let index = 0, end = 0, border = 0, to = 0; index < blockCount(set); index++) {
    const block = blockAt(set, index);
    const from = to;
    end += lengthOf(block);
    while (to < s.keptCount && intAt(s.kept, to) < end) to++;
    for (let which = 0; which < bordersOf(block); which++, border++) {
      const weight = at(s.smoothed.weights, border);
      if (weight === 0) continue;
      const share = weight < Infinity ? weight / (1 + weight) : 1.0;
      const source = which === 0 ? s.smoothed.border : s.smoothed.secondBorder;
      for (let b = from; b < to; b++) put(packed, b, at(source, intAt(s.kept, b)));
      for (let a = 0, row = rows; a < count; a++, row += stride) {
        let along = isMatrix && a >= from && a < to ? at(packed, a) : 0.0;
        for (let b = from; b < to; b++) along -= at(row, b) * at(packed, b);
        along *= share;
        for (let b = from; b < to; b++) add(row, b, along * at(packed, b));
      }
    }
  }
}

/** False if time ran out. */
export function factorDenseSystem(s: System): boolean {
  const size = s.vi.size;
  const kept = s.kept;
  const units = s.solution;
  let count = 0;
  for (let i = 0; i < size; i++) {
    if (at(s.roots, i) === 0) continue;
    put(units, count, at(s.right, i));
    putInt(kept, count++, i);
  }
  s.keptCount = count;
  const stride = count + OVERHANG;
  clear(stride * stride, s.matrix);
  for (let a = 0; a < count; a++) {
    const i = intAt(kept, a);
    const row = s.matrix + 8 * a * stride;
    const source = s.jacobian.dense + 8 * i * size;
    const factor = at(s.left, i);
    for (let b = 0; b < count; b++) put(row, b, factor * at(source, intAt(kept, b)) * at(units, b));
    add(row, a, at(s.diagonal, i));
  }
  if (s.smoothed.weights !== 0) applyBorders(s, s.matrix, count, true);
  return factorDense(count, s.matrix, s.swaps, deadlineOf(s.vi));
}

/** Fills in `move` and `response`, in the user's units. */
export function solveDenseSystem(s: System, force: Address): void {
  const size = s.vi.size;
  for (let a = 0; a < s.keptCount; a++) put(s.solution, a, at(force, intAt(s.kept, a)) * at(s.roots, intAt(s.kept, a)));
  solveDense(s.keptCount, s.matrix, s.swaps, s.solution);
  if (s.smoothed.weights !== 0) applyBorders(s, s.solution, 1, false);
  clear(size, s.move);
  for (let a = 0; a < s.keptCount; a++)
    put(s.move, intAt(s.kept, a), at(s.solution, a) * at(s.right, intAt(s.kept, a)));
  denseProduct(size, size, s.jacobian.dense, s.move, s.response);
  s.error = 0;
}
