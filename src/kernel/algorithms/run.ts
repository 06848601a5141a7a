// The driver of a run of instances. Each is copied to where the problem is laid out, and solved as a lone one would be.

import {
  type Address,
  at,
  copy,
  copyFinite,
  run as execute,
  type Flag,
  type Int,
  intAt,
  isPast,
  largest,
  now,
  put,
} from "../algebra.js";
import { check } from "./check.js";
import type { Lifted } from "./lifted.js";
import { isSteep } from "./newton/settling.js";
import { takeUpNumbers } from "./start.js";

export interface RunRecord {
  vi: Lifted;
  count: Int;
  /** Four words each: the instances' values, their place in the problem, their length, and whether all are finite. */
  inputs: Address;
  inputCount: Int;
  changesMatrices: Flag;
  changesBounds: Flag;
  /** Three words each: lower bounds, upper bounds, and their length. */
  intervals: Address;
  intervalCount: Int;
  /** Three words each: the instances' results, their place in the answer, and their length. */
  outputs: Address;
  outputCount: Int;
  /** How many of those, the first, are in the point or its value; and whether a stage has seen to the others and the guard. */
  plainCount: Int;
  isMeasured: Flag;
  /** The programs of the results that are neither in the point nor in its value, and numbers of theirs that must be finite. */
  setup: Address;
  setupCount: Int;
  body: Address;
  bodyCount: Int;
  guard: Address;
  guardLength: Int;
  /** The start, and then the answer. */
  point: Address;
  value: Address;
  /** For each instance: Infinity while it is open to the next stage, and NaN if only the outer loop can go on. */
  residuals: Address;
  iterations: Address;
  /** The instance at hand, and its steps so far. */
  instance: Int;
  steps: number;
  maxIterations: number;
  timeoutMs: number;
}

function areIntervals(lower: Address, upper: Address, length: Int): boolean {
  for (let i = 0; i < length; i++) if (!(at(upper, i) - at(lower, i) >= 0)) return false;
  return true;
}

/** Takes up the numbers of an instance, and tells whether they are valid. */
export function loadInstance(run: RunRecord, instance: Int): boolean {
  const vi = run.vi;
  if (run.changesMatrices) vi.revision++;
  for (let k = 0; k < 4 * run.inputCount; k += 4) {
    const length = intAt(run.inputs, k + 2);
    const areFinite = copyFinite(length, intAt(run.inputs, k) + 8 * instance * length, intAt(run.inputs, k + 1));
    if (!areFinite && intAt(run.inputs, k + 3) !== 0) return false;
  }
  takeUpNumbers(vi);
  for (let k = 0; k < 3 * run.intervalCount; k += 3) {
    if (!areIntervals(intAt(run.intervals, k), intAt(run.intervals, k + 1), intAt(run.intervals, k + 2))) return false;
  }
  return true;
}

/** Makes the final check of the run's point, and copies it out if it is an answer. Returns its residual, or NaN. */
function close(run: RunRecord, instance: Int, residual: number): number {
  const vi = run.vi;
  if (!(residual <= vi.tolerance) || run.steps > run.maxIterations) return NaN;
  if (run.steps > 0 ? isPast(vi.deadline) : residual > 0 && !isSteep(vi, run.point, run.value)) return NaN;
  const checked = check(vi, run.point, run.value, residual);
  if (!(checked <= vi.tolerance)) return NaN;
  if (!run.isMeasured) {
    if (run.setupCount > 0) execute(run.setup, run.setupCount, 0, 0);
    if (run.bodyCount > 0) execute(run.body, run.bodyCount, run.point, 0);
    if (run.guardLength > 0 && !(largest(run.guardLength, run.guard) >= 0)) return NaN;
  }
  for (let k = 0, end = 3 * (run.isMeasured ? run.plainCount : run.outputCount); k < end; k += 3) {
    const length = intAt(run.outputs, k + 2);
    copy(length, intAt(run.outputs, k + 1), intAt(run.outputs, k) + 8 * instance * length);
  }
  return checked;
}

/**
 * Gives each open instance to a stage. Its attempt counts its `steps`, and returns the residual of the run's point,
 * Infinity to pass the instance on to the next stage, or NaN to leave it to the outer loop.
 */
export function drive<Stage>(run: RunRecord, stage: Stage, attempt: (stage: Stage, run: RunRecord) => number): void {
  const vi = run.vi;
  for (let instance = 0; instance < run.count; instance++) {
    if (at(run.residuals, instance) !== Infinity) continue;
    vi.deadline = run.timeoutMs < Infinity ? now() + run.timeoutMs : Infinity;
    run.instance = instance;
    run.steps = at(run.iterations, instance);
    const residual = loadInstance(run, instance) ? attempt(stage, run) : NaN;
    put(run.iterations, instance, run.steps);
    if (residual !== Infinity || isPast(vi.deadline)) put(run.residuals, instance, close(run, instance, residual));
  }
}
