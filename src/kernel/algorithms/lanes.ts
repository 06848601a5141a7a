// Keeps the lanes full: one that has ended hands its point over, and takes the next instance. src/stages/lanes writes the
// program. No instruction of it mixes lanes, so an instance's result depends on its own numbers alone.

import { type Address, at, copy, type Int, intAt, put, putInt, sweep } from "../algebra.js";
import { LANES } from "../instructions.js";
import { residualOf } from "./lifted.js";
import type { RunRecord } from "./run.js";
import { drive } from "./run.js";

export interface LanesRecord {
  program: Address;
  wordCount: Int;
  /** Three words each: a register, the first instance's number for it, and the count of doubles up to the next one's. */
  inputs: Address;
  inputCount: Int;
  /** The registers that a new instance sets to 0, and the one that is not 0 where an instance has ended. */
  counters: Address;
  counterCount: Int;
  ends: Address;
  /** The registers of the point, its value and the steps taken, and room for those of every instance. */
  outputs: Address;
  outputCount: Int;
  results: Address;
  /** The instance in each lane, or −1. */
  instances: Address;
}

function enter(lanes: LanesRecord, lane: Int, instance: Int): void {
  for (let k = 0, inputs = lanes.inputs, end = 3 * lanes.inputCount; k < end; k += 3)
    put(intAt(inputs, k), lane, at(intAt(inputs, k + 1), instance * intAt(inputs, k + 2)));
  for (let k = 0; k < lanes.counterCount; k++) put(intAt(lanes.counters, k), lane, 0);
}

function leave(lanes: LanesRecord, lane: Int, instance: Int): void {
  const count = lanes.outputCount;
  for (let k = 0, outputs = lanes.outputs, result = lanes.results + 8 * instance * count; k < count; k++)
    put(result, k, at(intAt(outputs, k), lane));
}

/** The run's own check judges what a lane has found. */
function takeResult(lanes: LanesRecord, run: RunRecord): number {
  const vi = run.vi;
  const result = lanes.results + 8 * run.instance * lanes.outputCount;
  const steps = at(result, lanes.outputCount - 1);
  if (!(steps >= 0)) return Infinity;
  run.steps = steps;
  copy(vi.size, result, run.point);
  copy(vi.valueSize, result + 8 * vi.size, run.value);
  vi.firstResidual = 0;
  return residualOf(vi, run.point, run.value);
}

export function runLanes(lanes: LanesRecord, run: RunRecord): void {
  const instances = lanes.instances;
  for (let lane = 0; lane < LANES; lane++) putInt(instances, lane, -1);
  for (let next = 0, busy = 1; busy > 0; ) {
    busy = 0;
    for (let lane = 0; lane < LANES; lane++) {
      let instance = intAt(instances, lane);
      if (instance < 0 || at(lanes.ends, lane) !== 0) {
        if (instance >= 0) leave(lanes, lane, instance);
        instance = next < run.count ? next++ : -1;
        if (instance >= 0) enter(lanes, lane, instance);
        putInt(instances, lane, instance);
      }
      if (instance >= 0) busy++;
    }
    if (busy > 0) sweep(lanes.program, lanes.wordCount);
  }
  drive<LanesRecord>(run, lanes, takeResult);
}
