// The sparse form of Newton's system. A block's borders are further unknowns, and their entries follow the Jacobian's.
import { at, fill, greater, lesser, put, putInt } from "../../algebra.js";
import { blockAt } from "../blocks.js";

import { bordersOf } from "./smoothing/smooth.js";
import type { NewtonSystem } from "./system.js";

/** With no ρ, an equation of a set is still this soft, so that it has a pivot in any order. */
const SOFTEST_EQUATION = 1e-10;

/** weight · b bᵀ is what is left when the unknown of the border [ weight·b ; −bᵀ 1 ] is eliminated. */
export function writeBorders(s: NewtonSystem, regularisation: number): void {
  const jacobian = s.jacobian;
  const set = s.vi.set;
  const extras = s.size - s.vi.size;
  fill(extras, 1, s.left + 8 * s.vi.size);
  fill(extras, 1, s.right + 8 * s.vi.size);
  fill(extras, -1, s.diagonal + 8 * s.vi.size);
  for (
    let index = 0, start = 0, border = jacobian.size, k = jacobian.count;
    border < s.size && index < set.count;
    index++
  ) {
    const block = blockAt(set, index);
    for (let which = 0; which < bordersOf(block); which++, border++) {
      const source = which === 0 ? s.smoothed.border : s.smoothed.secondBorder;
      // A large weight goes into the corner, as its inverse. An infinite one, an equation, is regularised as J is.
      const weight = at(s.smoothed.weights, border - jacobian.size);
      put(
        s.diagonal,
        border,
        weight > 1 ? greater(1 / weight, regularisation > 0 ? regularisation : SOFTEST_EQUATION) : 1.0,
      );
      for (let i = start; i < start + block.length; i++, k += 2) {
        const isKept = at(s.roots, i) > 0;
        putInt(jacobian.rows, k, i);
        putInt(jacobian.columns, k, border);
        put(jacobian.values, k, isKept ? (lesser(weight, 1) * at(source, i)) / at(s.left, i) : 0.0);
        putInt(jacobian.rows, k + 1, border);
        putInt(jacobian.columns, k + 1, i);
        put(jacobian.values, k + 1, isKept ? -at(source, i) / at(s.right, i) : 0.0);
      }
    }
    start += block.length;
  }
}
