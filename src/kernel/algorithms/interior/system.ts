// The interior-point method's linear system, K plus a diagonal.

import { add, at, clear, type Int, intAt, product, put } from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { factor, solve } from "../systems/system.js";

import { type InteriorPoint, Role } from "./state.js";

/** An inequality has a pivot of its own, g/z, and gets only this share of δ. Long chains of them need it that small. */
const INEQUALITY_SHARE = 1e-6;

/** Where equations depend on one another, a pivot is mere rounding. A padded one has this many roundings added. */
const ROUNDINGS = 4.0;

/** The pivot of an unknown that is left out. It is so large that the unknown stays where it is. */
const RIGID = 1e100;

/** Takes K (x, y), and from it what each gap misses. */
export function measure(m: InteriorPoint): void {
  const p = m.program;
  product(p.matrix, m.unknowns, m.products);
  p.vi.evaluations++;
  for (let k = 0, count = m.boundCount; k < count; k++) {
    const i = intAt(m.owners, k);
    const level = at(i < p.firstRow ? m.unknowns : m.products, i);
    put(m.misses, k, at(m.signs, k) * level - at(m.bounds, k) - at(m.gaps, k));
  }
}

/** About the largest that the pivot of a row becomes, once its variables are eliminated. */
function sizeOfPivot(m: InteriorPoint, row: Int): number {
  const p = m.program;
  let size = 0.0;
  for (let k = intAt(p.indptr, row), end = intAt(p.indptr, row + 1); k < end; k++) {
    const pivot = at(p.diagonal, intAt(p.indices, k)) + at(m.system.diagonal, intAt(p.indices, k));
    if (pivot > 0) size += (at(p.data, k) * at(p.data, k)) / pivot;
  }
  return size;
}

/** False if time ran out. */
export function factorSystem(m: InteriorPoint): boolean {
  const p = m.program;
  const diagonal = m.system.diagonal;
  clear(p.size, diagonal);
  for (let k = 0; k < m.boundCount; k++) {
    const isRow = intAt(m.owners, k) >= p.firstRow;
    const inverse = 1 / (at(m.gaps, k) + (isRow ? INEQUALITY_SHARE * m.delta * at(m.duals, k) : 0.0));
    put(m.inverses, k, inverse);
    add(diagonal, intAt(m.owners, k), at(m.duals, k) * inverse);
  }
  for (let i = 0; i < p.size; i++) {
    const role = intAt(m.roles, i);
    let entry = 0.0;
    if (role === Role.variable) entry = at(diagonal, i) + m.rho;
    else if (role === Role.inequality) entry = -1 / at(diagonal, i);
    else if (role === Role.equation) entry = -m.delta;
    else if (role === Role.absent) entry = i < p.firstRow ? RIGID : -RIGID;
    put(diagonal, i, entry);
    put(m.system.padding, i, role === Role.equation && m.isPadded ? -ROUNDINGS * EPSILON * sizeOfPivot(m, i) : 0.0);
  }
  return factor(m.system, p.vi.deadline);
}

/** Newton's step toward g·z = `targets`. */
export function findSteps(m: InteriorPoint): void {
  const p = m.program;
  const right = m.right;
  const count = m.boundCount;
  // For each unknown, Σ sign·z after the step that the duals would take if its level stood still.
  const pulls = m.correction;
  const diagonal = m.system.diagonal;
  clear(p.size, pulls);
  for (let k = 0; k < count; k++) {
    const dual = at(m.duals, k);
    const step = (at(m.targets, k) - dual * (at(m.gaps, k) + at(m.misses, k))) * at(m.inverses, k);
    put(m.dualSteps, k, step);
    add(pulls, intAt(m.owners, k), at(m.signs, k) * (dual + step));
  }
  for (let i = 0; i < p.size; i++) {
    const role = intAt(m.roles, i);
    if (role <= Role.extra) put(right, i, at(pulls, i) - at(m.products, i) - at(p.offset, i));
    else if (role === Role.equation) put(right, i, at(p.lower, i) - at(m.products, i));
    else put(right, i, role === Role.absent ? 0.0 : -at(diagonal, i) * (at(pulls, i) + at(m.unknowns, i)));
  }
  solve(m.system, right, m.step);
  for (let k = 0; k < count; k++) {
    const i = intAt(m.owners, k);
    const isRow = i >= p.firstRow;
    const rise = at(m.signs, k) * (isRow ? at(right, i) - at(diagonal, i) * at(m.step, i) : at(m.step, i));
    const dualStep = at(m.dualSteps, k) - at(m.duals, k) * at(m.inverses, k) * rise;
    put(m.dualSteps, k, dualStep);
    // The smaller of the two is taken from g·z, where it has all its digits.
    if (at(m.gaps, k) < at(m.duals, k))
      put(m.gapSteps, k, (at(m.targets, k) - at(m.gaps, k) * (at(m.duals, k) + dualStep)) / at(m.duals, k));
    else put(m.gapSteps, k, rise + at(m.misses, k) + (isRow ? INEQUALITY_SHARE * m.delta * dualStep : 0.0));
  }
}
