// The box cut by least ≤ ⟨weights, x⟩ ≤ most. P(z) = clamp(z − λ·weights), with λ = 0 if that meets the cut, and
// otherwise the λ that brings the level to the nearer limit.
//
// The level falls with λ and is piecewise linear, so Newton's method inside a bracket ends in a few passes
// (Cominetti, Mascarenhas and Silva 2014).

import { greatestLevelOf, scalarOf } from "../../src/kernel/algorithms/blocks";
import { EPSILON, MAX_ROUNDS, SECTION_PASSES } from "../../src/kernel/constants";
import type { BlockRecord } from "../../src/kernel/records";

import { combine, dot } from "../linalg/vector";
import { addProduct, clampPair, laneSum, readPair } from "../memory";
import { projectOntoBox } from "./box";

/** Projects, and tells whether the level is met to rounding. A far point loses digits in z − λ·weights, and is not. */
function projectOnce(block: BlockRecord, point: usize): bool {
  const length: usize = block.length;
  const weights: usize = block.vector;
  const lower: usize = block.lower;
  const upper: usize = block.upper;
  const end = length << 3;
  let shift: f64 = 0;
  let low = -Infinity;
  let high = Infinity;
  let target: f64 = 0;
  let isMet = false;
  for (let pass = 0; pass < SECTION_PASSES; pass++) {
    const shifts = f64x2.splat(-shift);
    let levels = f64x2.splat(0);
    let sizes = levels;
    let slopes = levels;
    for (let at: usize = 0; at < end; at += 16) {
      const weight = readPair(weights, at, end);
      const moved = addProduct(readPair(point, at, end), shifts, weight);
      const clamped = clampPair(moved, readPair(lower, at, end), readPair(upper, at, end));
      const term = f64x2.mul(weight, clamped);
      levels = f64x2.add(levels, term);
      sizes = f64x2.add(sizes, f64x2.abs(term));
      slopes = f64x2.add(slopes, v128.and(f64x2.mul(weight, weight), f64x2.eq(moved, clamped)));
    }
    const level = laneSum(levels);
    if (pass === 0) target = min(max(level, scalarOf(block)), greatestLevelOf(block));
    const excess = level - target;
    isMet = !(abs(excess) > 2 * EPSILON * laneSum(sizes));
    if (isMet) break;
    if (excess > 0) low = shift;
    else high = shift;

    let next = shift + excess / laneSum(slopes);
    // A step that rounding swallows may stand at a corner, with a far milder slope beyond it.
    if (next === shift) next += copysign(EPSILON * shift, excess);
    // On a flat piece Newton's step is endless: stride out until there is a bracket, and then halve it.
    if (!(low < next && next < high)) {
      next = high - low < Infinity ? (low + high) / 2 : 4 * shift + excess / dot(length, weights, weights);
    }
    if (!(low < next && next < high)) break;
    shift = next;
  }
  if (shift !== 0) combine(length, 1, point, -shift, weights, point);
  projectOntoBox(length, lower, upper, point);
  return isMet;
}

export function projectOntoBoxSection(block: BlockRecord, point: usize): void {
  for (let round = 0; round < MAX_ROUNDS; round++) if (projectOnce(block, point)) return;
}
