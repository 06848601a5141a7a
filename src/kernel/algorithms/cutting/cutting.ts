// Cutting planes through analytic centres (Goffin, Marcotte and Zhu 1997), for a black box that jumps.
//
// The candidate is not the centre but the mean of the samples, with the weights by which their normals cancel there. That mean
// converges also where F is skew and the centres do not (Nemirovski, Onn and Rothblum 2010). Once the polytope is thin enough,
// probes about the mean look for elements that cancel within the tolerance of it.
//
// Along a kink, a cut is right only while the square of its distance from the answer is above rounding, so cuts alone stop near
// 1e-7. From there on, probes about the centre cancel the jump, and what they leave of F makes the cut.

import type { Address, Flag, Int } from "../../algebra.js";
import { at, clear, combine, copy, greater, isPast, largest, lesser } from "../../algebra.js";
import { EPSILON } from "../../constants.js";
import { admitNewest, gainOfNewest, type Hull, newestOf } from "./hull.js";
import { beginCube, cutThroughCentre, findCentre, type Polytope, termsAlong, widthAlong } from "./polytope.js";
import type { Sampler } from "./samples.js";
import {
  breachOf,
  lengthOf,
  liftSample,
  massOf,
  pointOf,
  sampleAt,
  spreadOf,
  takeMean,
  takeSample,
} from "./samples.js";

/** The first cube's half-width, in sizes of the start. Each tenfold costs some 2n cuts, and a cube too small costs a round. */
const FIRST_RADIUS = 10.0;
/** A mean beyond this share of the half-width presses on a wall, and the next cube is larger. After any other round it is smaller. */
const PRESSING = 0.8;
const GROWTH = 30.0;
const SHRINKING = 0.01;
/** The weight of a broken row. It grows after a round that leaves one broken; a needlessly large one costs digits. */
const FIRST_PENALTY = 10.0;
const PENALTY_GROWTH = 30.0;
/** A polytope can be no thinner than this share of the terms of a cut. */
const THINNEST = 16 * EPSILON;
/** Probes go this many times as far as the polytope is thick, so that they cross the kinks in it, but stay within the tolerance. */
const PROBE_REACH = 200.0;
const TOLERANCE_SHARE = 0.9;
/** They go on while each takes back this share of the shortest vector, and for at most so many to a variable. */
const LEAST_GAIN = 0.5;
const MAX_PROBES = 20;
/** They are tried about the mean once the polytope is thinner than the tolerance by this factor, and again at each such factor. */
const THINNING = 0.1;
/** The centre from which the mean is taken. */
const FINE_GRADIENT = 1e-9;
const FINE_STEPS = 100;
/** The steps of one round, and the rounds in a row that may end without halving the error. */
const MAX_STEPS = 200;
const PATIENCE = 5;

export const enum Cut {
  failed,
  moved,
  fading,
}

export interface Cutting {
  sampler: Sampler;
  polytope: Polytope;
  hull: Hull;
  /** A sample for each cut, and room for two more and for a probe's point. */
  samples: Address;
  newest: Address;
  mean: Address;
  probe: Address;
  /** The last candidate, lifted. Its error is the greater of its residual and its spread. */
  point: Address;
  value: Address;
  error: number;
  spread: number;
  /** Whether its value is a mean, and not just F's own element at that point. */
  isMean: Flag;
  /** Of this round. The cube's middle is the sampler's anchor. */
  radius: number;
  probesBelow: number;
  steps: Int;
  hasDrifted: Flag;
  /** Of all rounds, and as it was at the end of the last one. */
  leastError: number;
  milestone: number;
  idleRounds: Int;
}

/**
 * Whether the cuts push only one way along a coordinate in which the candidate has a residual. Then a wall alone holds it,
 * and its residual is small because F fades, or is small in its units.
 */
function isAdrift(c: Cutting): boolean {
  const s = c.sampler;
  const p = c.polytope;
  for (let i = 0; i < p.size; i++) {
    const side = Math.sign(at(s.vi.gap, i));
    let cuts = 0.0;
    let least = 0.0;
    let most = 0.0;
    for (let k = 0; k < p.count; k++) {
      const sample = sampleAt(s, c.samples, k);
      cuts += massOf(s, sample);
      least = lesser(least, side * at(sample, i));
      most = greater(most, side * at(sample, i));
    }
    if (cuts > p.size && least === 0 && most > 0) return true;
  }
  return false;
}

/** Makes a sample the candidate. True if it is an answer. */
function propose(c: Cutting, sample: Address, isMean: boolean): boolean {
  const s = c.sampler;
  const tolerance = s.vi.tolerance;
  const residual = liftSample(s, sample, c.point, c.value);
  c.spread = spreadOf(s, sample);
  c.error = residual >= 0 ? greater(residual, c.spread) : Infinity;
  c.isMean = isMean;
  if (isMean && c.error <= tolerance && isAdrift(c)) {
    c.hasDrifted = true;
    c.error += c.radius;
  }
  c.leastError = lesser(c.leastError, c.error);
  return c.error <= tolerance;
}

/**
 * Wolfe's steps about the point of the newest sample, which becomes the shortest mean that they find. True if that is an answer.
 * A little way from x against the mean, a monotone F gives nearly the element of F(x) that is furthest that way. With
 * `bySupport` the black box is asked for that very element, and the probe only feels for the set and the rows.
 */
function probeAbout(c: Cutting, reach: number, bySupport: boolean): boolean {
  const s = c.sampler;
  const h = c.hull;
  const vi = s.vi;
  const n = vi.dimension;
  const x = pointOf(s, c.newest);
  h.count = 0;
  c.error = Infinity;
  copy(s.sampleBytes >> 3, c.newest, newestOf(h));
  for (let probes = 0; probes < MAX_PROBES * (n + 1) && massOf(s, newestOf(h)) > 0 && admitNewest(h); probes++) {
    if (!takeMean(s, h.count, h.weights, h.samples, x, c.mean)) break;
    copy(s.sampleBytes >> 3, c.mean, c.newest);
    // One small element may be small in its units alone.
    if (propose(c, c.newest, probes > 0) && probes > 0) break;
    const length = lengthOf(n, h.remainder);
    if (!(length > 0) || isPast(vi.deadline)) break;
    combine(n, 1, x, reach / length, h.remainder, c.probe);
    takeSample(s, c.probe, bySupport ? x : 0, h.remainder, newestOf(h));
    if (!(gainOfNewest(h) > LEAST_GAIN)) break;
  }
  return c.error <= vi.tolerance;
}

function reachFor(c: Cutting, thickness: number): number {
  return greater(lesser(PROBE_REACH * thickness, TOLERANCE_SHARE * c.sampler.vi.tolerance), thickness);
}

/** Whether some element of F at the candidate's own point makes it an answer. It needs `support`. */
export function recognise(c: Cutting): boolean {
  const s = c.sampler;
  takeSample(s, c.point, 0, 0, c.newest);
  return probeAbout(c, reachFor(c, THINNEST * (largest(s.vi.dimension, c.point) + s.vi.tolerance)), true);
}

/** The least thickness that rounding allows across the newest cut, if the polytope has come down to that, and otherwise 0. */
function thinnessOf(c: Cutting): number {
  const p = c.polytope;
  const least = THINNEST * termsAlong(p, c.newest, c.sampler.vi.tolerance);
  if (widthAlong(p, c.newest) > least) return 0;
  return least > 0 ? least / lengthOf(p.size, c.newest) : EPSILON * c.radius;
}

/** False if no cut can be made, or if none is needed because the candidate is an answer. */
function cut(c: Cutting): boolean {
  const s = c.sampler;
  const p = c.polytope;
  if (!(largest(p.size, p.centre) >= 0)) return false;
  takeSample(s, p.centre, 0, 0, c.newest);
  const thinness = thinnessOf(c);
  if (thinness > 0 && (probeAbout(c, reachFor(c, thinness), false) || thinnessOf(c) > 0)) return false;
  copy(s.sampleBytes >> 3, c.newest, sampleAt(s, c.samples, cutThroughCentre(p, c.newest)));
  return true;
}

/** The harmonic mean of the distances from the centre to the cuts. */
function thicknessOf(c: Cutting): number {
  const p = c.polytope;
  let sum = 0.0;
  for (let i = 0; i < p.count; i++) sum += at(p.weights, i) * lengthOf(p.size, sampleAt(c.sampler, c.samples, i));
  return p.count / sum;
}

function presses(c: Cutting): boolean {
  const n = c.polytope.size;
  combine(n, 1, c.point, -1, c.sampler.anchor, c.probe);
  return largest(n, c.probe) > PRESSING * c.radius;
}

/** Begins again, in a cube about the candidate. */
function beginRound(c: Cutting, radius: number): void {
  const s = c.sampler;
  const p = c.polytope;
  copy(p.size, c.point, s.anchor);
  beginCube(p, c.point, radius);
  clear((p.count * s.sampleBytes) >> 3, c.samples);
  c.radius = radius;
  c.probesBelow = THINNING * s.vi.tolerance;
  c.steps = 0;
  c.hasDrifted = false;
}

/** Begins at the candidate's point. */
export function beginCutting(c: Cutting): void {
  c.sampler.penalty = FIRST_PENALTY;
  c.leastError = c.milestone = Infinity;
  c.idleRounds = 0;
  beginRound(c, FIRST_RADIUS * greater(largest(c.polytope.size, c.point), 1));
}

/** Looks about the mean, at its own point first if the black box has `support`. */
function probeMean(c: Cutting, thickness: number): void {
  c.probesBelow = THINNING * thickness;
  if (c.sampler.vi.support !== 0 && recognise(c)) return;
  takeSample(c.sampler, c.point, 0, 0, c.newest);
  probeAbout(c, reachFor(c, thickness), false);
}

/** The next cube is larger if the mean presses on a wall, and otherwise smaller, unless the rows must first weigh more. */
function endRound(c: Cutting, isPressing: boolean, thickness: number): Cut {
  if (c.hasDrifted && c.error > c.sampler.vi.tolerance) return Cut.fading;
  const isBroken = breachOf(c.sampler, c.point) > PROBE_REACH * thickness;
  if (isBroken) c.sampler.penalty *= PENALTY_GROWTH;
  if (!isPressing) {
    c.idleRounds = c.leastError < c.milestone / 2 ? 0 : c.idleRounds + 1;
    c.milestone = c.leastError;
  }
  beginRound(c, c.radius * (isPressing ? GROWTH : isBroken ? 1.0 : SHRINKING));
  return Cut.moved;
}

/** Makes about n cuts, and leaves a new candidate. */
export function stepCutting(c: Cutting): Cut {
  const s = c.sampler;
  const p = c.polytope;
  const vi = s.vi;
  if (c.idleRounds >= PATIENCE) return Cut.failed;
  c.error = Infinity;
  let canCut = ++c.steps < MAX_STEPS;
  for (let cuts = 0; cuts < p.size + 2 && canCut && !isPast(vi.deadline); cuts++) canCut = cut(c);
  if (c.error <= vi.tolerance) return Cut.moved;

  findCentre(p, FINE_GRADIENT, FINE_STEPS);
  if (!takeMean(s, p.count, p.weights, c.samples, 0, c.mean)) return Cut.failed;
  const isAnswer = propose(c, c.mean, true);
  const thickness = thicknessOf(c);
  const isPressing = presses(c);
  if (!isAnswer && !isPressing && (thickness < c.probesBelow || !canCut)) probeMean(c, thickness);
  return canCut && !isPressing ? Cut.moved : endRound(c, isPressing, thickness);
}
