// Mehrotra's predictor-corrector method (1992), with proximal terms in both x and y (Friedlander and Orban 2012).
//
// Each finite bound has a gap g > 0 and a dual z > 0. With sign = 1 at a lower bound and −1 at an upper one, it solves
//
//     M x + q + Aᵀy = Σ sign·z        sign·(level − bound) = g        g·z = μ → 0,
//
// where a row's y is its −Σ sign·z, unless it is an equation. None of this need hold at the start, so the iterate that
// it shows is P(x). Gaps, duals and levels are eliminated, which leaves K plus a diagonal: a quasi-definite system.

import {
  type Address,
  addScaled,
  at,
  clear,
  copy,
  divide,
  dot,
  greater,
  type Int,
  intAt,
  lesser,
  put,
} from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { evaluate, projectInside } from "../lifted.js";
import { presolve } from "./presolve.js";
import { writeVectors } from "./program.js";
import { centre, isWarm, startCold, startWarm } from "./start.js";
import { type InteriorPoint, Role } from "./state.js";
import { factorSystem, findSteps, measure } from "./system.js";

/** The share of the way to the nearest zero of a gap or a dual that a step may go. */
const TO_BOUNDARY = 0.99;

/** ρ and δ at first. Small weights cost the factors digits, so each falls only once it adds this share of the residual. */
const FIRST_WEIGHT = 1e-9;
const HARMLESS = 0.03;
const DECAY = 0.1;
const LEAST_WEIGHT = 1e-13;
/** After a solve with this error both rise, and so does their floor. */
const TOLERATED_ERROR = 1e-4;
const GREATEST_WEIGHT = 1e-4;
const HIGHEST_FLOOR = 1e-10;

/** The steps that may pass without halving the residual, μ, or what is left of the start's infeasibility. */
const PATIENCE = 20;
const WARM_PATIENCE = 4;
/** A warm step this short is jammed by bounds that must change, and μ rises by this factor. */
const JAMMED = 0.2;
const RELEASE = 100.0;
/** A step this short is spoiled by rounding. Padded pivots help dependent equations, and harm nearly dependent ones. */
const SPOILED = 0.01;
/** μ is not brought below this share of tolerance². */
const NEGLIGIBLE_MU = 1e-6;

/** How far along the steps the values stay positive, up to a limit. */
export function longestStep(count: Int, values: Address, steps: Address, limit: number): number {
  let length = limit;
  for (let k = 0; k < count; k++) if (at(values, k) + length * at(steps, k) < 0) length = -at(values, k) / at(steps, k);
  return length;
}

/** Goes this share of the way to the first gap, and to the first dual, that would reach 0. */
function findLengths(m: InteriorPoint, share: number): void {
  m.primalLength = share * longestStep(m.boundCount, m.gaps, m.gapSteps, 1 / share);
  m.dualLength = share * longestStep(m.boundCount, m.duals, m.dualSteps, 1 / share);
  if (m.system.isSymmetric) return;
  m.primalLength = m.dualLength = lesser(m.primalLength, m.dualLength);
}

/** μ after a step of these lengths. */
function meanProduct(m: InteriorPoint, primal: number, dual: number): number {
  let sum = 0.0;
  for (let k = 0, count = m.boundCount; k < count; k++) {
    sum += (at(m.gaps, k) + primal * at(m.gapSteps, k)) * (at(m.duals, k) + dual * at(m.dualSteps, k));
  }
  return m.boundCount > 0 ? sum / m.boundCount : 0;
}

function move(m: InteriorPoint): void {
  const p = m.program;
  addScaled(p.firstRow, m.primalLength, m.step, m.unknowns);
  addScaled(p.size - p.firstRow, m.dualLength, m.step + 8 * p.firstRow, m.unknowns + 8 * p.firstRow);
  addScaled(m.boundCount, m.primalLength, m.gapSteps, m.gaps);
  addScaled(m.boundCount, m.dualLength, m.dualSteps, m.duals);
}

/** Evaluates the iterate. If it `snaps`, a variable that presses on a bound is put there, and a slack row's y at 0. */
function show(m: InteriorPoint, snaps: boolean): void {
  const p = m.program;
  const vi = p.vi;
  const n = p.jacobian.dimension;
  const scaled = snaps ? m.correction : m.unknowns;
  if (snaps) {
    copy(p.size, m.unknowns, scaled);
    for (let i = p.firstRow; i < p.size; i++) if (intAt(m.roles, i) === Role.inequality) put(scaled, i, 0);
    for (let k = 0; k < m.boundCount; k++) {
      const i = intAt(m.owners, k);
      if (at(m.duals, k) > at(m.gaps, k))
        put(
          scaled,
          i,
          i < n ? at(m.signs, k) * (at(m.bounds, k) - EPSILON * Math.abs(at(m.bounds, k)) * 4) : at(m.unknowns, i),
        );
    }
  }
  for (let i = 0; i < n; i++) put(m.point, i, at(p.units, i) * at(scaled, i));
  for (let i = 0, k = p.firstRow; i < vi.rows; i++, k++) {
    put(m.point, n + i, at(p.units, k) * at(scaled, k));
    put(m.point, n + vi.rows + i, at(m.products, k) / at(p.units, k));
  }
  projectInside(vi, m.point);
  m.residual = evaluate(vi, m.point, m.value);
}

/** The norm of a part of the step, in the user's units of its conditions. */
function sizeOfStep(m: InteriorPoint, from: Int, to: Int): number {
  divide(to - from, m.step + 8 * from, m.program.units + 8 * from, m.correction);
  return Math.sqrt(dot(to - from, m.correction, m.correction));
}

/** A proximal weight falls once what it adds to the conditions begins to count. */
function relax(m: InteriorPoint): void {
  const p = m.program;
  const harmless = HARMLESS * m.residual;
  if (m.rho * sizeOfStep(m, 0, p.firstRow) > harmless) m.rho = greater(m.rho * DECAY, m.least);
  if (m.delta * sizeOfStep(m, p.firstRow, p.size) > harmless) m.delta = greater(m.delta * DECAY, m.least);
}

function isGaining(m: InteriorPoint): boolean {
  const tolerance = m.program.vi.aim;
  m.idleSteps++;
  if (m.residual < m.milestone / 2) {
    m.milestone = m.residual;
    m.idleSteps = 0;
  }
  if (m.mu < m.muMilestone / 2 && m.mu > NEGLIGIBLE_MU * tolerance * tolerance) {
    m.muMilestone = m.mu;
    m.idleSteps = 0;
  }
  if (m.infeasibility < m.infeasibilityMilestone / 2 && m.infeasibility > EPSILON) {
    m.infeasibilityMilestone = m.infeasibility;
    m.idleSteps = 0;
  }
  return m.idleSteps < (m.isWarm ? WARM_PATIENCE : PATIENCE);
}

function start(m: InteriorPoint): boolean {
  presolve(m);
  m.rho = FIRST_WEIGHT;
  m.delta = FIRST_WEIGHT;
  m.least = LEAST_WEIGHT;
  m.infeasibility = m.infeasibilityMilestone = 1;
  m.milestone = m.muMilestone = m.residual = Infinity;
  m.idleSteps = 0;
  m.isPadded = false;
  if (m.isWarm) startWarm(m);
  else if (!startCold(m)) return false;
  measure(m);
  return true;
}

/** Begins at the point and its value if they are near an answer, and otherwise afresh. False if time ran out. */
export function beginInteriorPoint(m: InteriorPoint): boolean {
  writeVectors(m.program);
  m.isWarm = isWarm(m);
  return start(m);
}

/** False if it gives up. */
export function stepInteriorPoint(m: InteriorPoint): boolean {
  const count = m.boundCount;
  m.mu = meanProduct(m, 0, 0);
  if (!isGaining(m)) {
    if (!m.isWarm) return false;
    m.isWarm = false;
    return start(m) && stepInteriorPoint(m);
  }
  while (true) {
    if (!factorSystem(m)) return false;
    clear(count, m.targets);
    findSteps(m);
    if (m.system.error <= TOLERATED_ERROR || m.rho >= GREATEST_WEIGHT) break;
    m.rho *= 10;
    m.delta *= 10;
    m.least = lesser(m.least * 10, HIGHEST_FLOOR);
  }
  findLengths(m, 1);
  if (count > 0) {
    const ratio = lesser(meanProduct(m, m.primalLength, m.dualLength) / m.mu, 1);
    const target = greater(
      ratio * ratio * ratio * m.mu,
      lesser(m.mu, NEGLIGIBLE_MU * m.program.vi.aim * m.program.vi.aim),
    );
    for (let k = 0; k < count; k++) put(m.targets, k, target - at(m.gapSteps, k) * at(m.dualSteps, k));
    findSteps(m);
    findLengths(m, TO_BOUNDARY);
  }
  move(m);
  const length = greater(m.primalLength, m.dualLength);
  if (length < SPOILED) m.isPadded = !m.isPadded;
  if (length < JAMMED && m.isWarm) centre(m, RELEASE * m.mu);
  measure(m);
  m.infeasibility *= 1 - lesser(lesser(m.primalLength, m.dualLength), 0.9);
  show(m, false);
  relax(m);
  if (m.residual <= m.program.vi.aim && count > 0) {
    show(m, true);
    if (!(m.residual <= m.program.vi.aim)) show(m, false);
  }
  return m.residual < Infinity;
}
