// The symmetric part of Newton's system, with the rows of the multipliers negated: a Lagrangian's Hessian, bordered by its
// constraints. Its inertia tells whether the Hessian is positive where the constraints let x move.
//
// An extra unknown w has an equation, and so needs a multiplier λ. They enter as w = p + q and λ = p − q, which gives
// both a pivot. Each pair adds one negative eigenvalue and one positive, and changes nothing else.

import type { Address, Int } from "../../algebra.js";
import { add, at, clear, copy, exp, fill, greater, intAt, log, multiply, put, scale, toInt } from "../../algebra.js";
import type { NewtonSystem } from "../newton/system.js";
import type { LinearSystem } from "./system.js";
import { factor, negativeEigenvalues, solve } from "./system.js";

const SCALING_PASSES = 3;
/** What the factors add to each balanced diagonal entry, with its sign, so that any order of pivots will do. */
const PADDING = 1e-11;

const FAINT_CURVATURE = 30.0;

export interface Symmetric {
  system: NewtonSystem;
  linear: LinearSystem;
  /** For each entry, the entry k of the Jacobian that it comes from, or −1 − k for its negative. */
  sources: Address;
  /** By unknown: 1, or −1 for a multiplier. */
  signs: Address;
  /** The unit of each extra unknown in which its row and its column are alike in size. */
  units: Address;
  sizes: Address;
  target: Address;
  solution: Address;
}

function sourceEntry(s: NewtonSystem, k: Int): number {
  const jacobian = s.jacobian;
  return at(s.left, intAt(jacobian.rows, k)) * at(jacobian.values, k) * at(s.right, intAt(jacobian.columns, k));
}

function balanceExtras(m: Symmetric): void {
  const s = m.system;
  const own = s.vi.size;
  clear(s.size, m.units);
  clear(s.size, m.sizes);
  for (let k = 0; k < s.entryCount && s.size > own; k++) {
    const row = intAt(s.jacobian.rows, k);
    const column = intAt(s.jacobian.columns, k);
    const size = Math.abs(sourceEntry(s, k));
    put(m.units, row, greater(at(m.units, row), size));
    put(m.sizes, column, greater(at(m.sizes, column), size));
  }
  for (let i = 0; i < s.size; i++) {
    const ratio = at(m.units, i) / at(m.sizes, i);
    put(m.units, i, i >= own && ratio > 0 && ratio < Infinity ? Math.sqrt(ratio) : 1.0);
  }
}

/** Larger units for the variables and smaller ones for the multipliers leave the constraints alone, and lift a faint Hessian. */
function raiseCurvature(m: Symmetric): void {
  const l = m.linear;
  const own = m.system.vi.size;
  for (let i = 0; i < l.size; i++) put(m.sizes, i, Math.abs(at(l.diagonal, i)));
  for (let k = 0; k < l.count; k++)
    if (intAt(l.rows, k) === intAt(l.columns, k)) add(m.sizes, intAt(l.rows, k), Math.abs(at(l.values, k)));
  let logs = 0.0;
  let count = 0;
  for (let i = 0; i < own; i++) {
    const size = at(m.sizes, i) * at(l.left, i) * at(l.left, i);
    if (at(m.signs, i) < 0 || !(size > 0) || at(m.system.left, i) === 0) continue;
    logs += log(size);
    count++;
  }
  const factor = count > 0 ? exp(-logs / (2 * count)) : 1.0;
  if (factor < FAINT_CURVATURE) return;
  for (let i = 0; i < own; i++)
    put(l.left, i, at(l.left, i) * (at(m.signs, i) > 0 ? factor / FAINT_CURVATURE : FAINT_CURVATURE / factor));
}

/** Ruiz's equilibration (2001), into the linear system's `left`, which is also its `right`. */
function equilibrate(m: Symmetric): void {
  const l = m.linear;
  const units = l.left;
  fill(l.size, 1, units);
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    if (pass === SCALING_PASSES - 1) raiseCurvature(m);
    for (let i = 0; i < l.size; i++) put(m.sizes, i, Math.abs(at(l.diagonal, i)) * at(units, i) * at(units, i));
    for (let k = 0; k < l.count; k++) {
      const i = intAt(l.rows, k);
      const j = intAt(l.columns, k);
      const size = Math.abs(at(l.values, k)) * at(units, i) * at(units, j);
      put(m.sizes, i, greater(at(m.sizes, i), size));
      put(m.sizes, j, greater(at(m.sizes, j), size));
    }
    for (let i = 0; i < l.size; i++) {
      // A constraint's row goes the whole way at last, since its pivot is made of the squares of its entries.
      const isWhole = pass === SCALING_PASSES - 1 && i < m.system.vi.size && at(m.signs, i) < 0;
      const size = at(m.sizes, i);
      const own = at(units, i) * Math.sqrt(Math.abs(at(l.diagonal, i)));
      if (size > 1e-200) put(units, i, at(units, i) / (isWhole && size < 1 ? greater(size, own) : Math.sqrt(size)));
    }
  }
  for (let i = 0; i < l.size; i++) put(l.diagonal, i, at(l.diagonal, i) * at(units, i) * at(units, i));
}

/**
 * Factors Newton's system as it stands. Returns how many more negative eigenvalues it has than a strict minimum would
 * give it, or −1 if time ran out. With some `softness`, in balanced units, dependent constraints give way.
 */
export function factorSymmetric(m: Symmetric, softness: number): Int {
  const s = m.system;
  const l = m.linear;
  const own = s.vi.size;
  const extras = s.size - own;
  balanceExtras(m);
  for (let k = 0; k < l.count; k++) {
    const code = intAt(m.sources, k);
    const source = code < 0 ? -1 - code : code;
    const units = at(m.units, intAt(s.jacobian.columns, source)) / at(m.units, intAt(s.jacobian.rows, source));
    put(l.values, k, (code < 0 ? -units : units) * sourceEntry(s, source));
  }
  let expected = extras;
  for (let i = 0; i < own; i++) {
    put(l.diagonal, i, at(m.signs, i) * at(s.diagonal, i));
    put(l.padding, i, at(m.signs, i) * PADDING);
    if (at(m.signs, i) < 0) expected++;
  }
  copy(extras, s.diagonal + 8 * own, l.diagonal + 8 * own);
  scale(extras, -1, s.diagonal + 8 * own, l.diagonal + 8 * s.size);
  equilibrate(m);
  for (let i = 0; i < own && softness > 0; i++) if (at(m.signs, i) < 0) add(l.diagonal, i, -softness);
  return factor(l, s.vi.deadline) ? toInt(Math.abs(negativeEigenvalues(l) - expected)) : -1;
}

/** Solves Newton's system, as far as it is symmetric. The two may be one vector. */
export function solveSymmetric(m: Symmetric, right: Address, out: Address): void {
  const own = m.system.vi.size;
  clear(m.linear.size, m.target);
  for (let i = 0; i < own; i++) put(m.target, i, at(m.signs, i) * at(m.linear.left, i) * at(right, i));
  solve(m.linear, m.target, m.solution);
  multiply(own, m.linear.left, m.solution, out);
}
