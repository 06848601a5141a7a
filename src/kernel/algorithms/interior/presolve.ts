// What the interior-point method can leave out, and the list of the bounds that remain.
import { at, clear, type Int, intAt, put, putInt } from "../../algebra.js";
import { type InteriorPoint, Role } from "./state.js";

/** A bound this far away, such as 1e20 written for infinity, would only spoil the start. P(x) still respects it. */
const FAR = 1e15;

/** Whether a row holds wherever its variables are within their bounds. */
function isRedundant(m: InteriorPoint, row: Int): boolean {
  const p = m.program;
  let least = 0.0;
  let greatest = 0.0;
  for (let k = intAt(p.indptr, row); k < intAt(p.indptr, row + 1); k++) {
    const entry = at(p.data, k);
    if (entry === 0) continue;
    least += entry * at(entry > 0 ? p.lower : p.upper, intAt(p.indices, k));
    greatest += entry * at(entry > 0 ? p.upper : p.lower, intAt(p.indices, k));
  }
  return least >= at(p.lower, row) && greatest <= at(p.upper, row);
}

function addBound(m: InteriorPoint, owner: Int, sign: number, bound: number): void {
  if (!(sign * bound > -FAR)) return;
  putInt(m.owners, m.boundCount, owner);
  put(m.signs, m.boundCount, sign);
  put(m.bounds, m.boundCount++, sign * bound);
}

/** Gives each unknown its role, and a fixed variable its value. */
export function presolve(m: InteriorPoint): void {
  const p = m.program;
  m.boundCount = 0;
  clear(p.size, m.unknowns);
  for (let i = 0; i < p.size; i++) {
    const lower = at(p.lower, i);
    const upper = at(p.upper, i);
    const before = m.boundCount;
    if (i >= p.firstRow && isRedundant(m, i)) putInt(m.roles, i, Role.absent);
    else if (lower === upper) {
      putInt(m.roles, i, i < p.firstRow ? Role.absent : Role.equation);
      if (i < p.firstRow) put(m.unknowns, i, lower);
    } else {
      addBound(m, i, 1, lower);
      addBound(m, i, -1, upper);
      if (i < p.firstRow) putInt(m.roles, i, i < p.jacobian.dimension ? Role.variable : Role.extra);
      else putInt(m.roles, i, m.boundCount > before ? Role.inequality : Role.absent);
    }
  }
}
