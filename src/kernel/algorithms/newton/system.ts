// Newton's linear system, (J + ρI + P′⁻¹ − I) Δx = b, in scaled units.
//
// It is solved for Δx = S v, with S² the diagonal of P′: then every entry is of size 1 or less, and a variable held at
// its bound drops out. For a monotone J its symmetric part is positive definite.
import { type Address, at, type Flag, type Int, put, unset } from "../../algebra.js";
import type { Jacobian } from "../jacobian.js";
import type { Lifted } from "../lifted.js";
import type { Factors } from "../sparse/factors.js";
import type { Smoothed } from "./smoothing/smoothed.js";

export class System {
  vi: Lifted = unset<Lifted>();
  jacobian: Jacobian = unset<Jacobian>();
  smoothed: Smoothed = unset<Smoothed>();
  isDense: Flag = false;
  /** The unknowns. A sparse system has a formula's extra ones too, and one for each border. */
  size: Int = 0;
  /** The factor of each entry of F. On a block that is not a box it is a multiple of the coordinates' units. */
  rowScale: Address = 0;
  /** The system is diag(left) J diag(right) + diag(diagonal), with its borders. `roots` is S. */
  left: Address = 0;
  right: Address = 0;
  diagonal: Address = 0;
  roots: Address = 0;
  /** Of the last solve: Δx and J Δx in scaled units, and what is left of its right side, as a share of it. */
  move: Address = 0;
  response: Address = 0;
  error: number = NaN;
  solution: Address = 0;
  remainder: Address = 0;
  /** A dense system: its LU, and the unknowns in it. */
  matrix: Address = 0;
  swaps: Address = 0;
  kept: Address = 0;
  keptCount: Int = 0;
  /** Its borders that have a weight: three words each for their first unknown, their length and their entries, and γ. */
  spans: Address = 0;
  shares: Address = 0;
  borderCount: Int = 0;
  borderEntries: Address = 0;
  /** Whether no bound holds or nears any unknown. */
  isFree: Flag = false;
  /** A sparse one. The borders' entries follow the Jacobian's. Each entry, then each of the diagonal, has a slot or −1. */
  factors: Factors = unset<Factors>();
  entryCount: Int = 0;
  slots: Address = 0;
  /** Whether the factors are those of the present left, right and diagonal, and of a constant Jacobian. */
  isFactored: Flag = false;
}

/** Returns whether anything has changed. */
export function writeUnits(s: System, regularisation: number): boolean {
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
  return isNew;
}
