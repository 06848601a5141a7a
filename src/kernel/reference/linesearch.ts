import { isPast } from "../../base/deadline.js";
import type { Lifted } from "../algorithms/lifted.js";
import {
  EPSILON,
  HARSHEST_CUT,
  LONGEST_STEP,
  SHORTEST_STEP,
  SMALLEST_GAP_SQUARED,
  SWALLOWED_GROWTH,
  TIE_SHARE,
} from "../constants.js";
import type { Heap } from "../heap.js";
import type { Address } from "../kernel.js";
import { SearchFailure, Test } from "../records.js";
import { combine, distance, dot, norm } from "./linalg/vector.js";
import { run } from "./program.js";
import { reselect } from "./selection.js";
import { projectStep } from "./step.js";

/** y = P(x − ηDu) and r = x − y. Returns ‖r‖². */
function tryStep(heap: Heap, vi: Lifted, x: Address, value: Address, step: number): number {
  const point = vi.trialPoint;
  const gap = vi.gap >>> 3;
  const weights = vi.inverseMetric >>> 3;
  projectStep(heap, vi, x, step, value, point);
  const { numbers } = heap;
  let squares = 0;
  for (let i = 0, size = vi.size; i < size; i++) {
    const difference = numbers[(x >>> 3) + i] - numbers[(point >>> 3) + i];
    numbers[gap + i] = difference;
    squares += difference * difference * numbers[weights + i];
  }
  vi.gapSquared = squares;
  return squares;
}

/** y = x − ηr, with r as it is. Returns ‖x − y‖², which rounding makes 0 in the end. */
function tryShare(heap: Heap, vi: Lifted, x: Address, share: number): number {
  const size = vi.size;
  const point = vi.trialPoint;
  combine(heap, size, 1, x, -share, vi.gap, point);
  const length = distance(heap, size, x, point);
  return length * length;
}

/** Measures ⟨u − v, r⟩ and ‖u − v‖², and tells whether they are finite. */
function measure(heap: Heap, vi: Lifted, value: Address): boolean {
  const { numbers } = heap;
  const trialValue = vi.trialValue >>> 3;
  const gap = vi.gap >>> 3;
  const metric = vi.metric >>> 3;
  let alignment = 0;
  let squares = 0;
  for (let i = 0, size = vi.size; i < size; i++) {
    const change = numbers[(value >>> 3) + i] - numbers[trialValue + i];
    alignment += change * numbers[gap + i];
    squares += change * change * numbers[metric + i];
  }
  vi.alignment = alignment;
  vi.changeSquared = squares;
  return squares < Infinity;
}

function evaluateTrial(heap: Heap, vi: Lifted, value: Address): boolean {
  const program = vi.body;
  const count = vi.bodyCount;
  run(heap, program, count, vi.trialPoint, vi.trialValue);
  vi.evaluations++;
  return measure(heap, vi, value);
}

/** κ = η‖u − v‖ / ‖r‖ */
function steepness(vi: Lifted, step: number): number {
  return step * Math.sqrt(vi.changeSquared / vi.gapSquared);
}

function passes(heap: Heap, vi: Lifted, x: Address, test: Test, step: number, sigma: number): boolean {
  if (test === Test.lipschitz) return steepness(vi, step) <= sigma;
  const size = vi.size;
  const gapSquared = vi.gapSquared;
  const excess =
    test === Test.segmentValue
      ? sigma * gapSquared - dot(heap, size, vi.trialValue, vi.gap)
      : (test === Test.paper ? step : 1) * vi.alignment - sigma * gapSquared;
  if (excess <= 0) return true;
  return excess <= TIE_SHARE * gapSquared && excess <= 4 * EPSILON * norm(heap, size, x) * Math.sqrt(gapSquared);
}

export function linesearch(
  heap: Heap,
  vi: Lifted,
  x: Address,
  value: Address,
  test: Test,
  firstStep: number,
  sigma: number,
  gamma: number,
  maxTrials: number,
): number {
  const onSegment = test >= Test.segmentValue;
  let step = firstStep;
  let gapSquared = tryStep(heap, vi, x, value, step);
  while (test === Test.lipschitz && gapSquared <= SMALLEST_GAP_SQUARED && step < LONGEST_STEP) {
    step *= SWALLOWED_GROWTH;
    gapSquared = tryStep(heap, vi, x, value, step);
  }
  if (onSegment) step = 1;

  let failure = SearchFailure.noStepPasses;
  for (let trial = 0; trial < maxTrials && step > SHORTEST_STEP; trial++) {
    if (gapSquared <= SMALLEST_GAP_SQUARED) break;
    let cut = gamma;
    if (gapSquared < Infinity && evaluateTrial(heap, vi, value)) {
      if (passes(heap, vi, x, test, step, sigma)) return step;
      if (test === Test.lipschitz)
        cut = Math.max(gamma / Math.max(steepness(vi, step), 1), Math.min(gamma, HARSHEST_CUT));
      else if (reselect(heap, vi, x) && measure(heap, vi, value) && passes(heap, vi, x, test, step, sigma)) return step;
      failure = SearchFailure.noStepPasses;
    } else failure = SearchFailure.notFinite;
    if (isPast(vi.deadline)) break;

    step *= cut;
    gapSquared = onSegment ? tryShare(heap, vi, x, step) : tryStep(heap, vi, x, value, step);
  }
  return failure;
}
