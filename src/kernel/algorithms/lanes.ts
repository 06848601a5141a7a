// Keeps the lanes full: one that has ended hands its results over, and takes the next instance. src/stages/lanes writes the
// programs. No instruction of theirs mixes lanes, so an instance's result depends on its own numbers alone.

import { type Address, at, copy, exists, type Int, intAt, put, putInt, sweep } from "../algebra.js";
import { LANES } from "../instructions.js";
import { residualOf } from "./lifted.js";
import type { RunRecord } from "./run.js";
import { drive } from "./run.js";

export interface LanesProgram {
  words: Address;
  wordCount: Int;
  /** Three words each: a register, the first instance's number for it, and the count of doubles up to the next one's. */
  inputs: Address;
  inputCount: Int;
  outputs: Address;
  outputCount: Int;
  /** The registers that a new instance sets to 0, and the one that is not 0 where an instance has ended. */
  counters: Address;
  counterCount: Int;
  ends: Address;
  /** The instance in each lane, or −1. */
  instances: Address;
}

export interface LanesRecord {
  search: LanesProgram;
  /** If it exists, it stands for the run's own program of the guard and of the outputs that are nodes. */
  review: LanesProgram;
  /** For each instance: the steps that it took, or NaN if it has no answer; its point; and its value. */
  results: Address;
}

function enter(p: LanesProgram, lane: Int, instance: Int): void {
  for (let k = 0, inputs = p.inputs, end = 3 * p.inputCount; k < end; k += 3)
    put(intAt(inputs, k), lane, at(intAt(inputs, k + 1), instance * intAt(inputs, k + 2)));
  for (let k = 0; k < p.counterCount; k++) put(intAt(p.counters, k), lane, 0);
}

function leave(p: LanesProgram, lane: Int, instance: Int): void {
  for (let k = 0, outputs = p.outputs, end = 3 * p.outputCount; k < end; k += 3)
    put(intAt(outputs, k + 1), instance * intAt(outputs, k + 2), at(intAt(outputs, k), lane));
}

function sweepAll(p: LanesProgram, count: Int): void {
  const instances = p.instances;
  for (let lane = 0; lane < LANES; lane++) putInt(instances, lane, -1);
  for (let next = 0, busy = 1; busy > 0; ) {
    busy = 0;
    for (let lane = 0; lane < LANES; lane++) {
      let instance = intAt(instances, lane);
      if (instance < 0 || at(p.ends, lane) !== 0) {
        if (instance >= 0) leave(p, lane, instance);
        instance = next < count ? next++ : -1;
        if (instance >= 0) enter(p, lane, instance);
        putInt(instances, lane, instance);
      }
      if (instance >= 0) busy++;
    }
    if (busy > 0) sweep(p.words, p.wordCount);
  }
}

function takeResult(lanes: LanesRecord, run: RunRecord): number {
  const vi = run.vi;
  const result = lanes.results + 8 * run.instance * (1 + vi.size + vi.valueSize);
  if (!(at(result, 0) >= 0)) return Infinity;
  run.steps = at(result, 0);
  copy(vi.size, result + 8, run.point);
  copy(vi.valueSize, result + 8 * (1 + vi.size), run.value);
  vi.firstResidual = 0;
  return residualOf(vi, run.point, run.value);
}

/** The run's own check judges what a lane has found. */
export function runLanes(lanes: LanesRecord, run: RunRecord): void {
  sweepAll(lanes.search, run.count);
  run.isMeasured = exists(lanes.review);
  if (run.isMeasured) sweepAll(lanes.review, run.count);
  drive<LanesRecord>(run, lanes, takeResult);
  run.isMeasured = false;
}
