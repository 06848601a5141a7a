// Whether an answer is a strict minimum for every owner of an objective, by the inertia of one factorisation.
//
// If the Lagrangian curves upward for several players who move together, it does so for each alone. So all are tested at
// once, and a group that fails is halved.

import type { Address, Int } from "../../algebra.js";
import {
  add,
  at,
  clear,
  divide,
  greater,
  intAt,
  isPast,
  largest,
  lesser,
  multiply,
  put,
  scale,
} from "../../algebra.js";
import { BlockKind, EVERYBODY } from "../../records.js";
import { blockAt, isBox, lowerOf, upperOf } from "../blocks.js";
import { writeBorders } from "../newton/borders.js";
import type { NormalMap } from "../newton/normal-map.js";
import { beginMap } from "../newton/normal-map.js";
import { scaleAlike } from "../newton/scaling.js";
import { smooth } from "../newton/smoothing/smooth.js";
import { writeSystem } from "../newton/system.js";
import type { Symmetric } from "../systems/symmetric.js";
import { factorSymmetric, solveSymmetric } from "../systems/symmetric.js";

/** An entry of F or a multiplier counts from this many times the residual on. */
const CERTAINTY = 10.0;
/** Curvature counts from this share of the balanced system on. */
const LEAST_CURVATURE = 1e-9;
const SHIFT_GROWTH = 4.0;

/** An entry of a direction below this share of the largest is noise. */
const BLOCKED_SHARE = 1e-3;

export interface SecondOrder {
  map: NormalMap;
  symmetric: Symmetric;
  /** The owner of each unknown. */
  owners: Address;
  ownerCount: Int;
  /** The factorisations that one search may take. */
  budget: Int;
  left: Int;
  /** The slopes of the projection at the answer. */
  slopes: Address;
  /** The curvature that a minimum must have, in the user's units. Near x³ = 0, a residual r leaves about √r. */
  margin: number;
}

/** A cone whose point and multiplier are both 0 holds nothing: its variables count as inside it, and its multipliers as absent. */
function openIdleCones(c: SecondOrder, noise: number): void {
  const n = c.map;
  const set = n.system.vi.set;
  for (let index = 0, i = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    const size = greater(largest(block.length, n.point + 8 * i), largest(block.length, n.value + 8 * i));
    if (block.kind === BlockKind.secondOrderCone && size <= noise) {
      clear(block.length, n.z + 8 * i);
      put(n.z, i, at(c.symmetric.signs, i));
    }
    i += block.length;
  }
  smooth(n.system.smoothed, set, n.z, 0);
}

/** Finds what holds each unknown at the point, which has been linearised. A bound whose multiplier is 0 holds nothing. */
export function placeCurvature(c: SecondOrder, residual: number): void {
  const n = c.map;
  const s = n.system;
  const noise = CERTAINTY * residual;
  scaleAlike(s);
  beginMap(n);
  openIdleCones(c, noise);
  const set = s.vi.set;
  for (let index = 0, i = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    for (let k = 0; k < block.length; k++, i++) {
      let slope = at(s.smoothed.slope, i);
      const room = lesser(at(n.point, i) - lowerOf(block, k), upperOf(block, k) - at(n.point, i));
      if (isBox(block) && at(c.symmetric.signs, i) < 0) slope = room > noise ? 1 : 0;
      else if (isBox(block) && Math.abs(at(n.value, i)) <= noise && lowerOf(block, k) < upperOf(block, k)) slope = 1;
      put(c.slopes, i, slope);
    }
  }
  c.margin = CERTAINTY * Math.sqrt(residual);
}

/** The same with no bound and no constraint, for the convexity of a quadratic. */
export function placeAnywhere(c: SecondOrder): void {
  const s = c.map.system;
  scaleAlike(s);
  for (let i = 0; i < s.vi.size; i++) put(c.slopes, i, at(c.symmetric.signs, i) > 0 && i < s.vi.dimension ? 1 : 0);
  clear(s.size - s.jacobian.size, s.smoothed.weights);
  c.margin = 0;
}

/** Whether the owners from `first` up to `end` curve upward, with this many times the margin added. */
export function curvesUpward(c: SecondOrder, first: Int, end: Int, shift: number): boolean {
  const s = c.map.system;
  for (let i = 0; i < s.vi.size; i++) {
    const owner = intAt(c.owners, i);
    put(s.smoothed.slope, i, owner === EVERYBODY || (owner >= first && owner < end) ? at(c.slopes, i) : 0.0);
  }
  writeSystem(s, 0);
  writeBorders(s, 0);
  for (let i = 0; i < s.vi.dimension; i++) {
    const margin = LEAST_CURVATURE * at(s.smoothed.slope, i) + c.margin * at(s.left, i) * at(s.right, i);
    if (at(c.symmetric.signs, i) > 0) add(s.diagonal, i, shift * margin);
  }
  s.isFactored = false;
  return factorSymmetric(c.symmetric, 0) === 0;
}

function firstInDoubt(c: SecondOrder, first: Int, end: Int, shift: number): Int {
  if (first === end || (c.left-- > 0 && curvesUpward(c, first, end, shift))) return -1;
  if (end - first === 1 || c.left < 0) return first;
  const middle = (first + end) >> 1;
  const doubted = firstInDoubt(c, first, middle, shift);
  return doubted >= 0 ? doubted : firstInDoubt(c, middle, end, shift);
}

/** The first owner from this one on that may not be at a strict minimum, or with a `shift` of 1 at any minimum; or −1. */
export function ownerInDoubt(c: SecondOrder, first: Int, shift: number): Int {
  c.left = c.budget;
  return firstInDoubt(c, first, c.ownerCount, shift);
}

/** Leaves the factors with which an owner just curves upward. False if it needs no more than the margin, and so is flat. */
export function curvesDownward(c: SecondOrder, owner: Int): boolean {
  let shift = 1.0;
  while (shift < 1e30 && !curvesUpward(c, owner, owner + 1, shift) && !isPast(c.map.system.vi.deadline))
    shift *= shift < 1e6 ? SHIFT_GROWTH * SHIFT_GROWTH : SHIFT_GROWTH;
  return shift > 1;
}

/** With those factors, turns a guess into the owner's direction of least curvature, by inverse iteration. */
export function findLeastCurvature(c: SecondOrder, direction: Address, rounds: Int): void {
  const s = c.map.system;
  const size = s.vi.size;
  divide(size, direction, s.smoothed.scale, direction);
  for (let round = 0; round < rounds; round++) {
    for (let i = 0; i < size; i++)
      if (at(c.symmetric.signs, i) < 0 || i >= s.vi.dimension || at(s.roots, i) === 0) put(direction, i, 0);
    const length = largest(size, direction);
    if (length > 0) scale(size, 1 / length, direction, direction);
    solveSymmetric(c.symmetric, direction, direction);
  }
  multiply(size, s.right, direction, direction);
}

/** Holds each variable that a direction, with this sign, would push through a bound that it is on. Returns their number. */
export function holdBlocked(c: SecondOrder, direction: Address, sign: number): Int {
  const n = c.map;
  const vi = n.system.vi;
  const least = BLOCKED_SHARE * largest(vi.size, direction);
  let count = 0;
  const set = vi.set;
  for (let index = 0, i = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    for (let k = 0; k < block.length; k++, i++) {
      const move = sign * at(direction, i);
      const room = move < 0 ? at(n.point, i) - lowerOf(block, k) : upperOf(block, k) - at(n.point, i);
      if (!isBox(block) || at(c.symmetric.signs, i) < 0 || !(Math.abs(move) > least && room <= c.margin)) continue;
      put(c.slopes, i, 0);
      count++;
    }
  }
  return count;
}
