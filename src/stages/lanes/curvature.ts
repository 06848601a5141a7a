// A sufficient test that every owner of an objective is at a strict minimum: its own Hessian H, in what no bound presses
// on, is positive definite once ρaaᵀ is added for the gradient a of each constraint that binds (Debreu 1952).

import type { Inequality } from "../../inequality/inequality.js";
import { EVERYBODY } from "../../kernel/records.js";
import type { Objectives } from "../../problem/checked.js";
import type { Circuit, Wire } from "./circuit.js";
import { negated, ONE, ZERO } from "./circuit.js";
import { isDefinite } from "./elimination.js";
import type { Linearised } from "./normal-map.js";

/** An entry of F or a multiplier counts from this many times the residual r on, and a curvature from as many times √r. */
const CERTAINTY = 10;
/** A curvature counts from this share of its row's slope on, and ρ‖a‖² is the second share of the steepest. */
const LEAST_CURVATURE = 1e-9;
const PENALTY = 1e5;

export function curvesUpward(c: Circuit, vi: Inequality, at: Linearised, residual: Wire): Wire {
  const { owners, count } = vi.problem.objectives as Objectives;
  const { coordinates, values, jacobian, slopes } = at;
  const isMultiplier = vi.multiplierMask();
  const noise = c.multiply(c.constant(CERTAINTY), residual);
  const margin = c.multiply(c.constant(CERTAINTY), c.unary("sqrt", residual));
  const binds = (k: number): Wire => {
    const { x, box } = coordinates[k];
    if (!box) return ZERO;
    // A row's y is free, and is 0 unless a bound holds its level.
    const bounds = k < vi.lifting.dimension ? [box.lower, box.upper] : [ZERO];
    return bounds.reduce((holds, bound) => c.subtract(holds, c.ifWithin(holds, c.subtract(x, bound), noise)), ONE);
  };
  let holds = ONE;
  for (let owner = 0; owner < count; owner++) {
    const all = [...isMultiplier.keys()].filter((i) => [owner, EVERYBODY].includes(owners[i] ?? EVERYBODY));
    const own = all.filter((i) => !isMultiplier[i] && i < vi.lifting.dimension);
    const hessian = own.map((i, place) => own.slice(0, place + 1).map((j) => jacobian[i][j]));
    const steepest = own.reduce((most, i) => c.greater(most, slopes[i]), ZERO);
    for (const k of all.filter((i) => isMultiplier[i])) {
      const normal = own.map((i) => jacobian[i][k]);
      const squares = c.dot(normal, normal);
      const penalty = c.divide(c.multiply(c.constant(PENALTY), steepest), squares);
      const weight = c.binary("gate", c.multiply(binds(k), c.binary("above", squares, ZERO)), penalty);
      for (const [p, row] of hessian.entries())
        for (let q = 0; q <= p; q++) row[q] = c.addProduct(row[q], c.multiply(weight, normal[p]), normal[q]);
    }
    const moves = own.map((i, p) => {
      hessian[p][p] = c.addProduct(c.subtract(hessian[p][p], margin), negated(c.constant(LEAST_CURVATURE)), slopes[i]);
      const { box } = coordinates[i];
      if (!box || box.lower === box.upper) return box ? ZERO : ONE;
      return c.select(box.moves, ONE, c.ifWithin(ONE, values[i], noise));
    });
    holds = c.multiply(holds, isDefinite(c, hessian, moves));
  }
  return holds;
}
