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
import { ModelField, SearchFailure, Test } from "../src/kernel/records";
import { isPast } from "./host";
import { combine, distance, dot, norm } from "./linalg/vector";
import { addProduct, laneSum, real, word } from "./memory";
import { run } from "./program/run";
import { reselect } from "./selection";
import { projectStep, sizeOf } from "./step";

/** y = P(x − ηDu) and r = x − y. Returns ‖r‖². */
function tryStep(model: usize, x: usize, value: usize, step: f64): f64 {
  const point = word(model, ModelField.trialPoint);
  const gap = word(model, ModelField.gap);
  const weights = word(model, ModelField.inverseMetric);
  projectStep(model, x, step, value, point);
  let squares = f64x2.splat(0);
  for (let at: usize = 0, end = sizeOf(model) << 3; at < end; at += 16) {
    const difference = f64x2.sub(v128.load(x + at), v128.load(point + at));
    v128.store(gap + at, difference);
    squares = addProduct(squares, f64x2.mul(difference, difference), v128.load(weights + at));
  }
  store<f64>(model + ModelField.gapSquared, laneSum(squares));
  return laneSum(squares);
}

/** y = x − ηr, with r as it is. Returns ‖x − y‖², which rounding makes 0 in the end. */
function tryShare(model: usize, x: usize, share: f64): f64 {
  const size = sizeOf(model);
  const point = word(model, ModelField.trialPoint);
  combine(size, 1, x, -share, word(model, ModelField.gap), point);
  const length = distance(size, x, point);
  return length * length;
}

/** Measures ⟨u − v, r⟩ and ‖u − v‖², and tells whether they are finite. */
function measure(model: usize, value: usize): bool {
  const trialValue = word(model, ModelField.trialValue);
  const gap = word(model, ModelField.gap);
  const metric = word(model, ModelField.metric);
  let alignments = f64x2.splat(0);
  let squares = alignments;
  for (let at: usize = 0, end = sizeOf(model) << 3; at < end; at += 16) {
    const change = f64x2.sub(v128.load(value + at), v128.load(trialValue + at));
    alignments = addProduct(alignments, change, v128.load(gap + at));
    squares = addProduct(squares, f64x2.mul(change, change), v128.load(metric + at));
  }
  store<f64>(model + ModelField.alignment, laneSum(alignments));
  store<f64>(model + ModelField.changeSquared, laneSum(squares));
  return laneSum(squares) < Infinity;
}

function evaluateTrial(model: usize, value: usize): bool {
  const point = word(model, ModelField.trialPoint);
  run(
    word(model, ModelField.program),
    word(model, ModelField.instructionCount),
    point,
    word(model, ModelField.trialValue),
  );
  store<f64>(model + ModelField.evaluations, real(model, ModelField.evaluations) + 1);
  return measure(model, value);
}

/** κ = η‖u − v‖ / ‖r‖ */
function steepness(model: usize, step: f64): f64 {
  return step * sqrt(real(model, ModelField.changeSquared) / real(model, ModelField.gapSquared));
}

function passes(model: usize, x: usize, test: Test, step: f64, sigma: f64): bool {
  if (test === Test.lipschitz) return steepness(model, step) <= sigma;
  const gapSquared = real(model, ModelField.gapSquared);
  const excess =
    test === Test.segmentValue
      ? sigma * gapSquared - dot(sizeOf(model), word(model, ModelField.trialValue), word(model, ModelField.gap))
      : (test === Test.paper ? step : 1) * real(model, ModelField.alignment) - sigma * gapSquared;
  if (excess <= 0) return true;
  return excess <= TIE_SHARE * gapSquared && excess <= 4 * EPSILON * norm(sizeOf(model), x) * sqrt(gapSquared);
}

export function linesearch(
  model: usize,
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
  let gapSquared = tryStep(model, x, value, step);
  while (test === Test.lipschitz && gapSquared <= SMALLEST_GAP_SQUARED && step < LONGEST_STEP) {
    step *= SWALLOWED_GROWTH;
    gapSquared = tryStep(model, x, value, step);
  }
  if (onSegment) step = 1;

  let failure = SearchFailure.noStepPasses;
  for (let trial: f64 = 0; trial < maxTrials && step > SHORTEST_STEP; trial++) {
    if (gapSquared <= SMALLEST_GAP_SQUARED) break;
    let cut = gamma;
    if (gapSquared < Infinity && evaluateTrial(model, value)) {
      if (passes(model, x, test, step, sigma)) return step;
      if (test === Test.lipschitz) cut = max(gamma / max(steepness(model, step), 1), min(gamma, HARSHEST_CUT));
      else if (reselect(model, x) && measure(model, value) && passes(model, x, test, step, sigma)) return step;
      failure = SearchFailure.noStepPasses;
    } else failure = SearchFailure.notFinite;
    if (isPast(real(model, ModelField.deadline))) break;

    step *= cut;
    gapSquared = onSegment ? tryShare(model, x, step) : tryStep(model, x, value, step);
  }
  return f64(failure);
}
