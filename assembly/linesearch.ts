// The whole linesearch: projections, evaluations and tests, (2.3) and (2.4) of Fang, Chen and Yang.
import {
  EPSILON,
  HARSHEST_CUT,
  LONGEST_STEP,
  SHORTEST_STEP,
  SMALLEST_GAP_SQUARED,
  SWALLOWED_GROWTH,
  TIE_SHARE,
} from "../src/kernel/constants";
import { InequalityField, SearchFailure, Test } from "../src/kernel/records";
import { isPast } from "./host";
import { combine, distance, dot, norm } from "./linalg/vector";
import { addProduct, laneSum, real, word } from "./memory";
import { run } from "./program/run";
import { reselect } from "./selection";
import { projectStep, sizeOf } from "./step";

/** y = P(x − ηDu) and r = x − y. Returns ‖r‖². */
function tryStep(vi: usize, x: usize, value: usize, step: f64): f64 {
  const point = word(vi, InequalityField.trialPoint);
  const gap = word(vi, InequalityField.gap);
  const weights = word(vi, InequalityField.inverseMetric);
  projectStep(vi, x, step, value, point);
  let squares = f64x2.splat(0);
  for (let at: usize = 0, end = sizeOf(vi) << 3; at < end; at += 16) {
    const difference = f64x2.sub(v128.load(x + at), v128.load(point + at));
    v128.store(gap + at, difference);
    squares = addProduct(squares, f64x2.mul(difference, difference), v128.load(weights + at));
  }
  store<f64>(vi + InequalityField.gapSquared, laneSum(squares));
  return laneSum(squares);
}

/** y = x − ηr, with r as it is. Returns ‖x − y‖², which rounding makes 0 in the end. */
function tryShare(vi: usize, x: usize, share: f64): f64 {
  const size = sizeOf(vi);
  const point = word(vi, InequalityField.trialPoint);
  combine(size, 1, x, -share, word(vi, InequalityField.gap), point);
  const length = distance(size, x, point);
  return length * length;
}

/** Measures ⟨u − v, r⟩ and ‖u − v‖², and tells whether they are finite. */
function measure(vi: usize, value: usize): bool {
  const trialValue = word(vi, InequalityField.trialValue);
  const gap = word(vi, InequalityField.gap);
  const metric = word(vi, InequalityField.metric);
  let alignments = f64x2.splat(0);
  let squares = alignments;
  for (let at: usize = 0, end = sizeOf(vi) << 3; at < end; at += 16) {
    const change = f64x2.sub(v128.load(value + at), v128.load(trialValue + at));
    alignments = addProduct(alignments, change, v128.load(gap + at));
    squares = addProduct(squares, f64x2.mul(change, change), v128.load(metric + at));
  }
  store<f64>(vi + InequalityField.alignment, laneSum(alignments));
  store<f64>(vi + InequalityField.changeSquared, laneSum(squares));
  return laneSum(squares) < Infinity;
}

function evaluateTrial(vi: usize, value: usize): bool {
  const point = word(vi, InequalityField.trialPoint);
  run(
    word(vi, InequalityField.program),
    word(vi, InequalityField.instructionCount),
    point,
    word(vi, InequalityField.trialValue),
  );
  store<f64>(vi + InequalityField.evaluations, real(vi, InequalityField.evaluations) + 1);
  return measure(vi, value);
}

/** κ = η‖u − v‖ / ‖r‖ */
function steepness(vi: usize, step: f64): f64 {
  return step * sqrt(real(vi, InequalityField.changeSquared) / real(vi, InequalityField.gapSquared));
}

function passes(vi: usize, x: usize, test: Test, step: f64, sigma: f64): bool {
  if (test === Test.lipschitz) return steepness(vi, step) <= sigma;
  const gapSquared = real(vi, InequalityField.gapSquared);
  const excess =
    test === Test.segmentValue
      ? sigma * gapSquared - dot(sizeOf(vi), word(vi, InequalityField.trialValue), word(vi, InequalityField.gap))
      : (test === Test.paper ? step : 1) * real(vi, InequalityField.alignment) - sigma * gapSquared;
  if (excess <= 0) return true;
  return excess <= TIE_SHARE * gapSquared && excess <= 4 * EPSILON * norm(sizeOf(vi), x) * sqrt(gapSquared);
}

export function linesearch(
  vi: usize,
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
    if (isPast(real(vi, InequalityField.deadline))) break;

    step *= cut;
    gapSquared = onSegment ? tryShare(vi, x, step) : tryStep(vi, x, value, step);
  }
  return f64(failure);
}
