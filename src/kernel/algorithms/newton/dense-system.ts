// The dense form of Newton's system, on the unknowns that no bound holds.
//
// A border's weight w may be infinite. With γ = w / (1 + w) and Q = I − Σ γ b bᵀ, the system A + Σ w b bᵀ is
// multiplied by Q. That gives Q A + Σ γ b bᵀ, in which every term is finite.

import { type Address, add, at, clear, dampRows, intAt, put, putInt, scaleSubmatrix } from "../../algebra.js";
import { OVERHANG } from "../../records.js";
import { blockAt } from "../blocks.js";
import { solve, solveTransposed } from "../systems/system.js";

import { bordersOf } from "./smoothing/smooth.js";
import type { NewtonSystem } from "./system.js";

/** Lists the borders that have a weight, with their entries for the unknowns that are kept. */
function listBorders(s: NewtonSystem): void {
  const set = s.vi.set;
  const kept = s.kept;
  let entries = s.borderEntries;
  for (let index = 0, end = 0, border = 0, to = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    const from = to;
    end += block.length;
    while (to < s.linear.size && intAt(kept, to) < end) to++;
    for (let which = 0, count = bordersOf(block); which < count; which++, border++) {
      const weight = at(s.smoothed.weights, border);
      if (weight === 0) continue;
      const source = which === 0 ? s.smoothed.border : s.smoothed.secondBorder;
      for (let a = from; a < to; a++) put(entries, a - from, at(source, intAt(kept, a)));
      put(s.shares, s.borderCount, weight < Infinity ? weight / (1 + weight) : 1.0);
      const span = s.spans + 12 * s.borderCount++;
      putInt(span, 0, from);
      putInt(span, 1, to - from);
      putInt(span, 2, entries);
      entries += 8 * (to - from);
    }
  }
}

export function writeDenseSystem(s: NewtonSystem): void {
  const kept = s.kept;
  let count = 0;
  for (let i = 0, size = s.vi.size; i < size; i++) {
    putInt(kept, count, i);
    count += at(s.roots, i) > 0 ? 1 : 0;
  }
  s.linear.size = count;
  const stride = 8 * (count + OVERHANG);
  scaleSubmatrix(s.vi.size, s.jacobian.dense, count, kept, s.left, s.right, s.diagonal, s.linear.matrix);
  s.borderCount = 0;
  if (s.smoothed.weights !== 0) listBorders(s);
  for (let k = 0, span = s.spans; k < s.borderCount; k++, span += 12) {
    const first = intAt(span, 0);
    const length = intAt(span, 1);
    const entries = intAt(span, 2);
    const rows = s.linear.matrix + first * stride;
    // Q A + γ b bᵀ = A − γ b (bᵀA − bᵀ)
    dampRows(length, entries, at(s.shares, k), rows, stride, count);
    for (let a = 0; a < length; a++) {
      const factor = at(s.shares, k) * at(entries, a);
      for (let b = 0; b < length; b++) add(rows + a * stride, first + b, factor * at(entries, b));
    }
  }
}

/** solution ← Q · solution */
function dampSolution(s: NewtonSystem): void {
  for (let k = 0, span = s.spans; k < s.borderCount; k++, span += 12) {
    const part = s.solution + 8 * intAt(span, 0);
    const entries = intAt(span, 2);
    let along = 0.0;
    for (let a = 0; a < intAt(span, 1); a++) along += at(entries, a) * at(part, a);
    along *= at(s.shares, k);
    for (let a = 0; a < intAt(span, 1); a++) add(part, a, -along * at(entries, a));
  }
}

export function solveDenseSystem(s: NewtonSystem, rightSide: Address): void {
  const count = s.linear.size;
  const kept = s.kept;
  const solution = s.solution;
  const move = s.move;
  for (let a = 0, roots = s.roots; a < count; a++)
    put(solution, a, at(rightSide, intAt(kept, a)) * at(roots, intAt(kept, a)));
  dampSolution(s);
  solve(s.linear, solution, solution);
  if (count < s.vi.size) clear(s.vi.size, move);
  for (let a = 0, right = s.right; a < count; a++)
    put(move, intAt(kept, a), at(solution, a) * at(right, intAt(kept, a)));
}

/** (Q A + Σ γ b bᵀ)⁻¹ Q has the transpose Q (Q A + Σ γ b bᵀ)⁻ᵀ. */
export function solveDenseTransposed(s: NewtonSystem, rightSide: Address): void {
  const kept = s.kept;
  for (let a = 0; a < s.linear.size; a++) put(s.target, a, at(rightSide, intAt(kept, a)) * at(s.roots, intAt(kept, a)));
  solveTransposed(s.linear, s.target, s.solution);
  dampSolution(s);
  clear(s.vi.size, s.move);
  for (let a = 0; a < s.linear.size; a++) put(s.move, intAt(kept, a), at(s.solution, a) * at(s.left, intAt(kept, a)));
}
