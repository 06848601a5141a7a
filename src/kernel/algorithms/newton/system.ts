// Newton's linear system, (J + ρI + P′⁻¹ − I) Δx = b, in scaled units.
//
// It is solved for Δx = S v, with S² the diagonal of P′: then every entry is of size 1 or less, and a variable held at
// its bound drops out. For a monotone J its symmetric part is positive definite.

import type { Address, Flag, Int } from "../../algebra.js";
import { at, clear, denseProduct, multiply, put } from "../../algebra.js";
import type { JacobianRecord } from "../jacobian.js";
import type { Lifted } from "../lifted.js";
import type { LinearSystem } from "../systems/system.js";
import { addEntries, factor, solve, solveTransposed } from "../systems/system.js";
import { writeBorders } from "./borders.js";
import { solveDenseSystem, solveDenseTransposed, writeDenseSystem } from "./dense-system.js";
import type { Smoothed } from "./smoothing/smoothed.js";

export interface NewtonSystem {
  vi: Lifted;
  jacobian: JacobianRecord;
  smoothed: Smoothed;
  linear: LinearSystem;
  /** The unknowns, a formula's extra ones, and one for each border. A dense system has only the first. */
  size: Int;
  /** The Jacobian's entries and the borders'. */
  entryCount: Int;
  /** The factor of each entry of F. On a block that is not a box it is a multiple of the coordinates' units. */
  rowScale: Address;
  /** The system is diag(left) J diag(right) + diag(diagonal), with its borders. `roots` is S. */
  left: Address;
  right: Address;
  diagonal: Address;
  roots: Address;
  /** Whether no bound holds or nears any unknown, and whether the factors are those of the system as it stands. */
  isFree: Flag;
  isFactored: Flag;
  /** Of the last solve: Δx and J Δx in the user's units, and the linear system's own two sides. */
  move: Address;
  response: Address;
  target: Address;
  solution: Address;
  /** A dense system's unknowns. */
  kept: Address;
  /** Its borders that have a weight: three words each for their first unknown, their length and their entries, and γ. */
  spans: Address;
  shares: Address;
  borderCount: Int;
  borderEntries: Address;
}

/** Writes the system for the last smoothing. Returns whether its diagonal has changed. */
export function writeSystem(s: NewtonSystem, regularisation: number): boolean {
  const smoothed = s.smoothed;
  let isNew = false;
  s.isFree = smoothed.weights === 0;
  for (let i = 0, size = s.vi.size; i < size; i++) {
    const slope = at(smoothed.slope, i);
    const root = slope === 1 ? slope : Math.sqrt(slope);
    const diagonal = 1 - slope + regularisation * slope;
    if (diagonal !== at(s.diagonal, i)) isNew = true;
    if (slope !== 1) s.isFree = false;
    put(s.roots, i, root);
    put(s.left, i, at(s.rowScale, i) * root);
    put(s.right, i, at(smoothed.scale, i) * root);
    put(s.diagonal, i, diagonal);
  }
  if (!s.linear.isDense) writeBorders(s, regularisation);
  if (isNew || smoothed.weights !== 0) s.isFactored = false;
  return isNew;
}

/** False if time ran out. */
export function factorNewtonSystem(s: NewtonSystem): boolean {
  if (s.isFactored) return true;
  if (s.linear.isDense) writeDenseSystem(s);
  s.isFactored = factor(s.linear, s.vi.deadline);
  return !!s.isFactored;
}

/** move ← the Δx for a right side in scaled units. */
export function solveNewtonSystem(s: NewtonSystem, rightSide: Address): void {
  if (s.linear.isDense) solveDenseSystem(s, rightSide);
  else {
    clear(s.size, s.target);
    multiply(s.vi.size, rightSide, s.roots, s.target);
    solve(s.linear, s.target, s.solution);
    multiply(s.size, s.right, s.solution, s.move);
  }
}

/** The same with the transposed system, in which the units of the rows and the columns change places. */
export function solveNewtonTransposed(s: NewtonSystem, rightSide: Address): void {
  if (s.linear.isDense) solveDenseTransposed(s, rightSide);
  else {
    clear(s.size, s.target);
    multiply(s.vi.size, rightSide, s.roots, s.target);
    solveTransposed(s.linear, s.target, s.solution);
    multiply(s.size, s.left, s.solution, s.move);
  }
}

/** response ← J · move */
export function findResponse(s: NewtonSystem): void {
  const jacobian = s.jacobian;
  if (s.linear.isDense) denseProduct(s.vi.size, s.vi.size, jacobian.dense, s.move, s.response);
  else {
    clear(s.size, s.response);
    addEntries(jacobian.count, jacobian.rows, jacobian.columns, jacobian.values, s.move, s.response);
    s.vi.evaluations++;
  }
}
