// The whole linesearch: projections, evaluations and tests, (2.3) and (2.4) of Fang, Chen and Yang.
import type { Lifted } from "../src/kernel/algorithms/lifted";
import {
  EPSILON,
  HARSHEST_CUT,
  LONGEST_STEP,
  SHORTEST_STEP,
  SMALLEST_GAP_SQUARED,
  SWALLOWED_GROWTH,
  TIE_SHARE,
} from "../src/kernel/constants";
import { SearchFailure, Test } from "../src/kernel/records";
import { isPast } from "./host";
import { combine, distance, dot, norm } from "./linalg/vector";
import { addProduct, laneSum } from "./memory";
import { run } from "./program/run";
import { reselect } from "./selection";
import { projectStep } from "./step";

/** y = P(x − ηDu) and r = x − y. Returns ‖r‖². */
function tryStep(vi: Lifted, x: usize, value: usize, step: f64): f64 {
  const point: usize = vi.trialPoint;
  const gap: usize = vi.gap;
  const weights: usize = vi.inverseMetric;
  projectStep(vi, x, step, value, point);
  let squares = f64x2.splat(0);
  for (let at: usize = 0, end = usize(vi.size) << 3; at < end; at += 16) {
    const difference = f64x2.sub(v128.load(x + at), v128.load(point + at));
    v128.store(gap + at, difference);
    squares = addProduct(squares, f64x2.mul(difference, difference), v128.load(weights + at));
  }
  vi.gapSquared = laneSum(squares);
  return laneSum(squares);
}

/** y = x − ηr, with r as it is. Returns ‖x − y‖², which rounding makes 0 in the end. */
function tryShare(vi: Lifted, x: usize, share: f64): f64 {
  const size = usize(vi.size);
  const point: usize = vi.trialPoint;
  combine(size, 1, x, -share, vi.gap, point);
  const length = distance(size, x, point);
  return length * length;
}

/** Measures ⟨u − v, r⟩ and ‖u − v‖², and tells whether they are finite. */
function measure(vi: Lifted, value: usize): bool {
  const trialValue: usize = vi.trialValue;
  const gap: usize = vi.gap;
  const metric: usize = vi.metric;
  let alignments = f64x2.splat(0);
  let squares = alignments;
  for (let at: usize = 0, end = usize(vi.size) << 3; at < end; at += 16) {
    const change = f64x2.sub(v128.load(value + at), v128.load(trialValue + at));
    alignments = addProduct(alignments, change, v128.load(gap + at));
    squares = addProduct(squares, f64x2.mul(change, change), v128.load(metric + at));
  }
  vi.alignment = laneSum(alignments);
  vi.changeSquared = laneSum(squares);
  return laneSum(squares) < Infinity;
}

function evaluateTrial(vi: Lifted, value: usize): bool {
  const point: usize = vi.trialPoint;
  run(vi.body, vi.bodyCount, point, vi.trialValue);
  vi.evaluations++;
  return measure(vi, value);
}

/** κ = η‖u − v‖ / ‖r‖ */
function steepness(vi: Lifted, step: f64): f64 {
  return step * sqrt(vi.changeSquared / vi.gapSquared);
}

function passes(vi: Lifted, x: usize, test: Test, step: f64, sigma: f64): bool {
  if (test === Test.lipschitz) return steepness(vi, step) <= sigma;
  const gapSquared = vi.gapSquared;
  const excess =
    test === Test.segmentValue
      ? sigma * gapSquared - dot(usize(vi.size), vi.trialValue, vi.gap)
      : (test === Test.paper ? step : 1) * vi.alignment - sigma * gapSquared;
  if (excess <= 0) return true;
  return excess <= TIE_SHARE * gapSquared && excess <= 4 * EPSILON * norm(usize(vi.size), x) * sqrt(gapSquared);
}

export function linesearch(
  vi: Lifted,
  x: usize,
  value: usize,
  test: Test,
  firstStep: f64,
  sigma: f64,
  gamma: f64,
  maxTrials: f64,
): f64 {
  const onSegment = test >= Test.segmentValue;
  let step = firstStep;
  let gapSquared = tryStep(vi, x, value, step);
  while (test === Test.lipschitz && gapSquared <= SMALLEST_GAP_SQUARED && step < LONGEST_STEP) {
    step *= SWALLOWED_GROWTH;
    gapSquared = tryStep(vi, x, value, step);
  }
  if (onSegment) step = 1;

  let failure = SearchFailure.noStepPasses;
  for (let trial: f64 = 0; trial < maxTrials && step > SHORTEST_STEP; trial++) {
    if (gapSquared <= SMALLEST_GAP_SQUARED) break;
    let cut = gamma;
    if (gapSquared < Infinity && evaluateTrial(vi, value)) {
      if (passes(vi, x, test, step, sigma)) return step;
      if (test === Test.lipschitz) cut = max(gamma / max(steepness(vi, step), 1), min(gamma, HARSHEST_CUT));
      else if (reselect(vi, x) && measure(vi, value) && passes(vi, x, test, step, sigma)) return step;
      failure = SearchFailure.noStepPasses;
    } else failure = SearchFailure.notFinite;
    if (isPast(vi.deadline)) break;

    step *= cut;
    gapSquared = onSegment ? tryShare(vi, x, step) : tryStep(vi, x, value, step);
  }
  return f64(failure);
}
