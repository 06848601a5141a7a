// One sweep of damped Newton on the normal map G(z) = F(x) + C(z − x), with x = P(z) and a diagonal C that is chosen at
// the start. Each lane tries one z. If it accepts that, it takes Newton's direction from there, and otherwise it
// shortens its step. The same direction is the correction that tells whether the point has settled.

import type { Inequality } from "../../inequality/inequality.js";
import type { Circuit, Wire } from "./circuit.js";
import { negated, ONE, ZERO } from "./circuit.js";
import { curvesUpward } from "./curvature.js";
import { eliminate } from "./elimination.js";
import type { Expansion } from "./expansion.js";
import type { Linearised } from "./normal-map.js";
import { linearised } from "./normal-map.js";

/** The share of the tolerance that a lane goes for. The final check has its own rounding, and its own measure of the rows. */
const AIM = { plain: 0.95, withRows: 0.5 };
const BACKTRACK = 0.5;
/**
 * A step of length t must bring the merit below (LEVEL − DECREASE · t) times the last. A short one may leave it level, as it
 * stays while the multipliers of dependent constraints trade places.
 */
const LEVEL = 1.01;
const DECREASE = 0.1;
/** No step moves an unknown by more than this many times its size, or 1. */
const LONGEST_STEP = 2;
/** An instance is passed on after this many sweeps, or this many within the tolerance. */
const MOST_SWEEPS = 40;
const MOST_UNSETTLED = 3;
/** A point has settled if no correction is beyond this share of its unknown, plus the tolerance unless that is kept positive. */
const SETTLED = 1e-6;
/** This share of a row's slope is added to its diagonal. It costs Newton's method eight digits a step, and spares it a search for pivots. */
const SHIFT = 1e-8;

export interface Sweep {
  /** The variables that a new instance sets to 0. */
  readonly counters: readonly Wire[];
  /** 0 while an instance goes on. */
  readonly ends: Wire;
  /** The steps taken, which are NaN unless they have led to an answer; the point; and its value. */
  readonly results: readonly Wire[];
}

/** Newton's Δz, and for a box Δx. `isFar` says where the shift may be added to every diagonal. */
function direction(
  c: Circuit,
  vi: Inequality,
  at: Linearised,
  errors: Wire[],
  units: Wire[],
  isFar: Wire,
): [Wire[], Wire[]] {
  const { coordinates, blocks, jacobian, slopes } = at;
  // G′ = C + (J − C)P′. For a box, the elimination applies P′ by leaving out the columns that are held.
  const matrix = jacobian.map((row, i) => {
    const own = [...row, negated(errors[i])];
    for (const { first, length, slopeTimes } of blocks) {
      const isInside = i >= first && i < first + length;
      if (isInside) own[i] = c.subtract(own[i], units[i]);
      own.splice(first, length, ...slopeTimes(own.slice(first, first + length)));
      if (isInside) own[i] = c.add(own[i], units[i]);
    }
    return own;
  });
  // A shift would hide a slope that has faded, so near an answer it only stands for an entry that is not there.
  const [always, whileFar] = [ONE, isFar].map((mask) => c.multiply(mask, c.constant(SHIFT)));
  const isMultiplier = vi.multiplierMask();
  const unknowns = coordinates.map(({ box }, i) => {
    const isSlack = i >= vi.size - vi.lifting.rows;
    const isFree = box?.moves === ONE;
    const isShifted = isSlack || (jacobian[i][i] === ZERO && (isMultiplier[i] === 1 || !isFree));
    return { moves: box?.moves ?? ONE, isFree, isSlack, shift: c.multiply(isShifted ? always : whileFar, slopes[i]) };
  });
  const { moves, rests } = eliminate(c, matrix, unknowns);
  return [moves.map((move, i) => c.select(unknowns[i].moves, move, c.divide(rests[i], units[i]))), moves];
}

/** Whether Newton's correction is tiny, and so is the step that the slope of each row would make of its residual. */
function hasSettled(c: Circuit, vi: Inequality, at: Linearised, moves: Wire[], gaps: Wire[], tolerance: number): Wire {
  const isMultiplier = vi.multiplierMask();
  let holds = ONE;
  for (const [i, { x, box }] of at.coordinates.slice(0, vi.lifting.dimension).entries()) {
    if (isMultiplier[i]) continue;
    const least = box?.isPositive ? ZERO : c.constant(tolerance);
    const small = c.addProduct(least, c.constant(SETTLED), box?.isPositive ? x : c.unary("abs", x));
    holds = c.ifWithin(holds, moves[i], small);
    if (box?.moves !== ONE) holds = c.ifWithin(holds, gaps[i], box ? box.moves : c.multiply(small, at.slopes[i]));
  }
  return holds;
}

export function sweepOf(e: Expansion, vi: Inequality, tolerance: number, checksCurvature: boolean): Sweep {
  const c = e.circuit;
  const variables = (count: number): Wire[] => Array.from({ length: count }, () => c.variable());
  const carry = (variable: Wire, next: Wire): Wire => {
    c.carried.set(variable, c.unsigned(next));
    return next;
  };
  const counters = variables(3);
  const [sweeps, visits, unsettled] = counters;
  const [length, lastMerit, allowedMerit] = variables(3);
  const [accepted, directions] = [variables(vi.size), variables(vi.size)];
  const isFresh = c.binary("equal", visits, ZERO);
  const trialOf = (i: number): Wire => c.addProduct(accepted[i], length, directions[i]);
  const at = linearised(e, vi, { accepted, isFresh, isRetry: sweeps, trialOf });
  const { coordinates, values, slopes, inverseSizes } = at;

  const kept = new Map<Wire, Wire>();
  for (const slope of new Set(slopes)) {
    const unit = c.variable();
    kept.set(slope, carry(unit, c.select(isFresh, c.select(slope, slope, ONE), unit)));
  }
  const units = slopes.map((slope) => kept.get(slope) as Wire);
  const errors = coordinates.map(({ z, x }, i) =>
    z === x ? values[i] : c.addProduct(values[i], units[i], c.subtract(z, x)),
  );
  const scaled = errors.map((error, i) => c.divide(error, units[i]));
  const merit = c.dot(scaled, scaled);
  // The natural residual, and outside the boxes a bound on it.
  const gaps = coordinates.map(({ x, box }, i) => {
    if (!box) return errors[i];
    const [least, most] = [box.upper, box.lower].map((bound) =>
      Math.abs(c.valueOf(bound)) === Infinity ? negated(bound) : c.subtract(x, bound),
    );
    return c.clamp(values[i], least, most);
  });
  const squares = c.dot(gaps, gaps);
  const aim = AIM[vi.lifting.rows > 0 ? "withRows" : "plain"] * tolerance;
  const isWithin = c.ifWithin(ONE, squares, c.constant(aim * aim));

  const [steps, moves] = direction(c, vi, at, errors, units, c.subtract(ONE, isWithin));
  const isDefined = c.ifWithin(ONE, merit, c.constant(Number.MAX_VALUE));
  const accepts = c.multiply(
    isDefined,
    c.greater(
      c.greater(isFresh, isWithin),
      c.binary(
        "above",
        c.multiply(c.addProduct(c.constant(LEVEL), c.constant(-DECREASE), length), allowedMerit),
        merit,
      ),
    ),
  );
  const growth = moves.reduce((most, move, i) => c.widen(most, move, inverseSizes[i]), c.constant(LONGEST_STEP));
  carry(
    length,
    c.select(accepts, c.divide(c.constant(LONGEST_STEP), growth), c.multiply(c.constant(BACKTRACK), length)),
  );
  // The merit may rise for a step, as it must to pass a corner of the set.
  carry(allowedMerit, c.select(accepts, c.select(isFresh, merit, c.greater(merit, lastMerit)), allowedMerit));
  carry(lastMerit, c.select(accepts, merit, lastMerit));
  for (const [i, { z }] of coordinates.entries()) {
    carry(accepted[i], c.select(accepts, z, accepted[i]));
    carry(directions[i], c.select(accepts, steps[i], directions[i]));
  }

  let isAnswer = c.multiply(isWithin, hasSettled(c, vi, at, moves, gaps, tolerance));
  if (checksCurvature) isAnswer = c.multiply(isAnswer, curvesUpward(c, vi, at, c.unary("sqrt", squares)));
  const swept = carry(sweeps, c.add(sweeps, ONE));
  const visited = carry(visits, c.add(visits, accepts));
  let goesOn = c.ifWithin(c.subtract(ONE, isAnswer), swept, c.select(visited, c.constant(MOST_SWEEPS), ONE));
  goesOn = c.ifWithin(goesOn, carry(unsettled, c.add(unsettled, isWithin)), c.constant(MOST_UNSETTLED));
  const taken = c.select(isAnswer, c.subtract(visited, ONE), c.constant(NaN));
  return { counters, ends: c.subtract(ONE, goesOn), results: [taken, ...coordinates.map(({ x }) => x), ...values] };
}
