// A run of instances in one call. Each is copied to where the problem is laid out, and solved as a lone one would be.
import { type Address, at, copy, copyFinite, type Flag, type Int, intAt, isPast, now, put, unset } from "../algebra.js";
import { InequalityField } from "../records.js";
import { check } from "./check.js";
import { deadlineOf, type Lifted } from "./lifted.js";
import { begin, takeUpNumbers } from "./start.js";

export class Run {
  vi: Lifted = unset<Lifted>();
  count: Int = 0;
  /** Four words each: the instances' values, their place in the problem, their length, and whether all are finite. */
  inputs: Address = 0;
  inputCount: Int = 0;
  changesMatrices: Flag = false;
  /** Three words each: lower bounds, upper bounds, and their length. */
  intervals: Address = 0;
  intervalCount: Int = 0;
  /** Three words each: the instances' results, their place in the answer, and their length. */
  outputs: Address = 0;
  outputCount: Int = 0;
  /** The start, and then the answer. */
  point: Address = 0;
  value: Address = 0;
  /** For each instance: Infinity while it is open to the next stage, and NaN if only the outer loop can go on. */
  residuals: Address = 0;
  iterations: Address = 0;
  maxIterations: number = NaN;
  timeoutMs: number = NaN;
}

function areIntervals(lower: Address, upper: Address, length: Int): boolean {
  for (let i = 0; i < length; i++) if (!(at(upper, i) - at(lower, i) >= 0)) return false;
  return true;
}

/** Takes up the numbers of an instance, if it is open and they are valid. It is left to the outer loop until `close`. */
export function load(run: Run, instance: Int): boolean {
  if (at(run.residuals, instance) !== Infinity) return false;
  put(run.residuals, instance, NaN);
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
  put(vi.tally + InequalityField.deadline, 0, run.timeoutMs < Infinity ? now() + run.timeoutMs : Infinity);
  return true;
}

/** Makes the final check of the run's point, and copies it out if it is an answer. */
export function close(run: Run, instance: Int, residual: number): void {
  const vi = run.vi;
  if (!(residual <= vi.tolerance) || at(run.iterations, instance) > run.maxIterations) return;
  if (at(run.iterations, instance) > 0 && isPast(deadlineOf(vi))) return;
  const checked = check(vi, run.point, run.value, residual);
  if (!(checked <= vi.tolerance)) return;
  put(run.residuals, instance, checked);
  for (let k = 0; k < 3 * run.outputCount; k += 3) {
    const length = intAt(run.outputs, k + 2);
    copy(length, intAt(run.outputs, k + 1), intAt(run.outputs, k) + 8 * instance * length);
  }
}

/** Evaluates the start, and tells whether a stage has work to do from it. */
export function beginInstance(run: Run, instance: Int): boolean {
  const residual = begin(run.vi, run.point, run.value);
  close(run, instance, residual);
  return residual > run.vi.tolerance;
}

/** Leaves an instance open to the next stage, if there is time. */
export function pass(run: Run, instance: Int): void {
  if (!isPast(deadlineOf(run.vi))) put(run.residuals, instance, Infinity);
}
