// The method of Levenberg (1944) and Marquardt (1963), for a box, where Newton's method has lost its way.
//
// It makes the Fischer-Burmeister residual Φ (1992) small, in units that are chosen afresh at each step: an unknown's is
// its distance to its bound, and a row's is its length. So the user's units do not matter. An unknown that has a bound, or
// that began positive, moves by a factor. It thus stays inside, and can cross many orders of magnitude.
//
// A step solves [λI Mᵀ; M −I] (v, r) = (0, −Φ), where M is the scaled Jacobian of Φ with a formula's extra unknowns.

import type { Address, Int } from "../../algebra.js";
import { add, at, clear, copy, dot, exists, exp, fill, greater, intAt, largest, lesser, put } from "../../algebra.js";
import { blockAt, lowerOf, upperOf, writeBounds } from "../blocks.js";
import { evaluate, isMultiplier } from "../lifted.js";
import type { LinearSystem } from "../systems/system.js";
import { factor, solve } from "../systems/system.js";
import type { NormalMap } from "./normal-map.js";
import { linearise, Stepped } from "./normal-map.js";

/** λ is this weight times min(1, the mean of Φ²). A heavy first weight keeps the early steps near the start's own basin. */
const FIRST_WEIGHT = 300.0;
const LEAST_WEIGHT = 1e-6;
const EASING = 0.65;
const STIFFENING = 5.0;
const MAX_TRIES = 20;
const LEAST_DAMPING = 1e-14;
/** How soft the equation of an extra unknown is, in the factors alone. */
const SOFTNESS = 1e-8;
/** No unknown moves by more than this many of its units, which is a factor of e³. */
const LONGEST_STEP = 3.0;
/** A start on a bound moves this share of its size inside. */
const PUSH = 1e-2;
/** The scale on which a distance to a bound counts follows a falling unknown down by this factor a step. */
const DECAY = 0.9;
/** A row does not count as flatter than this share of its value. */
const FLATTEST_ROW = 1e-2;
/** How deep to follow extra unknowns that depend on one another. */
const MAX_DEPTH = 4;
/** The steps that may pass without halving ‖Φ‖² or moving an unknown by half of its unit, and the steps in all. */
const PATIENCE = 20;
const MAX_STEPS = 200;
/** From this mean of Φ² on, Newton's method does better: it can put an unknown on its bound. */
const NEAR = 1e-20;

export interface LeastSquares {
  map: NormalMap;
  linear: LinearSystem;
  /** The bounds that have multipliers, and those that the steps keep within. */
  lower: Address;
  upper: Address;
  floor: Address;
  ceiling: Address;
  /** By unknown: the scale of its distance to a bound, and the slopes of Φ in it and in its own F. */
  spans: Address;
  pointSlopes: Address;
  valueSlopes: Address;
  /** The units of the unknowns and of the rows, extra ones too. */
  units: Address;
  lengths: Address;
  target: Address;
  solution: Address;
  /** Of the last call of `fischer`: its slopes in a and in b. */
  slopeInA: number;
  slopeInB: number;
  weight: number;
  squares: number;
  milestone: number;
  idleSteps: Int;
  steps: Int;
}

/** a + b − √(a² + b²), which is 0 just where a, b ≥ 0 and ab = 0. */
function fischer(m: LeastSquares, a: number, b: number): number {
  const root = Math.sqrt(a * a + b * b);
  m.slopeInA = 1 - (root > 0 ? a / root : Math.SQRT1_2);
  m.slopeInB = 1 - (root > 0 ? b / root : Math.SQRT1_2);
  return a + b > 0 ? (2 * a * b) / (a + b + root) : a + b - root;
}

/** Writes Φ at the map's point into its `rightSide`, with its slopes. Returns ‖Φ‖². */
function writeResidual(m: LeastSquares): number {
  const n = m.map;
  for (let i = 0; i < n.system.vi.size; i++) {
    const span = at(m.spans, i);
    let entry = at(n.value, i) / at(m.lengths, i);
    let inPoint = 0.0;
    let inValue = 1.0;
    if (at(m.upper, i) < Infinity) {
      entry = -fischer(m, (at(m.upper, i) - at(n.point, i)) / span, -entry);
      inPoint = m.slopeInA;
      inValue = m.slopeInB;
    }
    if (at(m.lower, i) > -Infinity) {
      entry = fischer(m, (at(n.point, i) - at(m.lower, i)) / span, entry);
      inPoint = m.slopeInA + m.slopeInB * inPoint;
      inValue *= m.slopeInB;
    }
    const isFixed = at(m.units, i) === 0;
    put(n.rightSide, i, isFixed ? 0.0 : entry);
    put(m.pointSlopes, i, inPoint / span);
    put(m.valueSlopes, i, isFixed ? 0.0 : inValue / at(m.lengths, i));
  }
  return dot(n.system.vi.size, n.rightSide, n.rightSide);
}

function roomOf(m: LeastSquares, x: number, i: Int): number {
  return lesser(x - at(m.floor, i), at(m.ceiling, i) - x);
}

/** `keepsSigns` makes 0 a floor for the free unknowns that begin above it. False if F is not finite inside the box. */
export function beginLeastSquares(m: LeastSquares, keepsSigns: boolean): boolean {
  const n = m.map;
  const vi = n.system.vi;
  writeBounds(vi.set, m.lower, m.upper);
  writeBounds(vi.set, m.floor, m.ceiling);
  for (let i = 0; i < vi.size; i++) {
    const x = at(n.point, i);
    if (i < vi.dimension && exists(vi.confinement)) {
      put(m.floor, i, greater(at(m.floor, i), lowerOf(blockAt(vi.confinement, 0), i)));
      put(m.ceiling, i, lesser(at(m.ceiling, i), upperOf(blockAt(vi.confinement, 0), i)));
    }
    if (keepsSigns && x > 0 && roomOf(m, x, i) === Infinity && i < vi.dimension && !isMultiplier(vi, i))
      put(m.floor, i, 0);
    const push = lesser(PUSH * greater(Math.abs(x), 1), (at(m.ceiling, i) - at(m.floor, i)) / 4);
    if (roomOf(m, x, i) <= 0) put(n.point, i, x <= at(m.floor, i) ? x + push : x - push);
  }
  clear(vi.size, m.spans);
  m.weight = FIRST_WEIGHT;
  m.milestone = Infinity;
  m.idleSteps = m.steps = 0;
  n.residual = evaluate(vi, n.point, n.value);
  return n.residual < Infinity;
}

function chooseUnits(m: LeastSquares): void {
  const n = m.map;
  const s = n.system;
  const jacobian = s.jacobian;
  const own = s.vi.size;
  clear(s.size, m.units);
  for (let i = 0; i < own; i++) {
    const size = Math.abs(at(n.point, i));
    put(m.units, i, lesser(roomOf(m, at(n.point, i), i), greater(size, 1)));
    put(m.spans, i, greater(greater(DECAY * at(m.spans, i), size), at(m.units, i)) + 1e-300);
  }
  for (let depth = s.size > own ? MAX_DEPTH : 0; depth >= 0; depth--) {
    clear(s.size, m.lengths);
    for (let k = 0; k < jacobian.count; k++) {
      const entry = at(jacobian.values, k) * at(m.units, intAt(jacobian.columns, k));
      add(m.lengths, intAt(jacobian.rows, k), entry * entry);
    }
    for (let i = 0; i < s.size; i++) {
      const least = i < own ? FLATTEST_ROW * at(n.value, i) : 0.0;
      const length = Math.sqrt(at(m.lengths, i) + least * least);
      put(m.lengths, i, length > 0 && length < Infinity ? length : 1.0);
      if (i >= own) put(m.units, i, length);
    }
  }
}

/** The entries are the Jacobian's and then one on each row's own unknown, all at twice their value. */
function writeMatrix(m: LeastSquares): void {
  const s = m.map.system;
  const jacobian = s.jacobian;
  const own = s.vi.size;
  for (let k = 0; k < jacobian.count; k++) {
    const row = intAt(jacobian.rows, k);
    const factor = row < own ? at(m.valueSlopes, row) : 1 / at(m.lengths, row);
    put(m.linear.values, k, 2 * factor * at(jacobian.values, k) * at(m.units, intAt(jacobian.columns, k)));
  }
  clear(2 * s.size, m.target);
  for (let i = 0; i < s.size; i++) {
    put(m.linear.values, jacobian.count + i, i < own ? 2 * at(m.pointSlopes, i) * at(m.units, i) : -2.0);
    put(m.linear.diagonal, s.size + i, i < own ? -1.0 : 0.0);
    put(m.linear.padding, i, i < own ? 0.0 : SOFTNESS);
    put(m.linear.padding, s.size + i, i < own ? 0.0 : -SOFTNESS);
    if (i < own) put(m.target, s.size + i, -at(m.map.rightSide, i));
  }
}

/** The point that a share of the solution leads to. */
function move(m: LeastSquares, share: number): void {
  const n = m.map;
  for (let i = 0; i < n.system.vi.size; i++) {
    const x = at(n.centre, i);
    const step = share * at(m.solution, i) * at(m.units, i);
    const below = x - at(m.floor, i);
    const above = at(m.ceiling, i) - x;
    let moved = x + step;
    if (step !== 0 && below <= above && below < Infinity)
      moved = at(m.floor, i) + lesser(below * exp(step / below), below + 0.9 * above);
    else if (step !== 0 && above < below)
      moved = at(m.ceiling, i) - lesser(above * exp(-step / above), above + 0.9 * below);
    put(n.point, i, moved);
  }
}

export function stepLeastSquares(m: LeastSquares): Stepped {
  const n = m.map;
  const vi = n.system.vi;
  linearise(n, false);
  chooseUnits(m);
  m.squares = writeResidual(m);
  if (m.squares < m.milestone / 2) {
    m.milestone = m.squares;
    m.idleSteps = 0;
  }
  if (m.squares < NEAR * vi.size || ++m.idleSteps > PATIENCE || ++m.steps > MAX_STEPS) return Stepped.done;
  writeMatrix(m);
  copy(vi.size, n.point, n.centre);
  for (let tries = 0; tries < MAX_TRIES; tries++, m.weight *= STIFFENING) {
    fill(vi.size, m.weight * lesser(m.squares / vi.size, 1) + LEAST_DAMPING, m.linear.diagonal);
    if (!factor(m.linear, vi.deadline)) break;
    solve(m.linear, m.target, m.solution);
    const longest = largest(vi.size, m.solution);
    move(m, lesser(LONGEST_STEP / longest, 1));
    n.residual = evaluate(vi, n.point, n.value);
    if (!(n.residual < Infinity && writeResidual(m) < m.squares)) continue;
    m.weight = greater(EASING * m.weight, LEAST_WEIGHT);
    if (longest > 0.5) m.idleSteps--;
    return Stepped.moved;
  }
  return Stepped.done;
}
