// The first stage of a batch of small nonlinear instances: Newton's method on many side by side, one in each lane of
// every register (the compact layout of Kim and others, 2017). The whole step is written out once, in scalars.

import type { Inequality } from "../../inequality/inequality.js";
import type { Run } from "../../inequality/run.js";
import type { LanesRecord } from "../../kernel/algorithms/lanes.js";
import { LANES } from "../../kernel/instructions.js";
import { LANES_RECORD } from "../../kernel/layouts.js";
import { Shared } from "../../kernel/shared.js";
import { Circuit, TooManyGates, type Wire } from "./circuit.js";
import { Expansion } from "./expansion.js";
import { REGISTER_BYTES, Schedule } from "./schedule.js";
import { sweepOf } from "./sweep.js";

/**
 * The gates that cost as much as a step of one instance by itself, with its vectors in SIMD: at least, for each unknown,
 * for each entry of the Jacobian, and for each unit of an evaluation's cost. For a dense Jacobian they last to 20 unknowns.
 */
const GATES = { least: 2000, unknown: 130, entry: 8, evaluation: 3 };
/** Without lanes, an objective that may not be convex takes the outer loop and an audit, which cost this many times more. */
const AUDIT = 4;
/** Beyond this, the registers and the program crowd the second-level cache. */
const MOST_GATES = 40_000;
const MOST_UNKNOWNS = 64;

const CACHE_LINE = 64;

function gatesWorth({ size, structure, evaluationCost }: Inequality): number {
  const entries = Math.min(structure.entries, size * size);
  return GATES.least + GATES.unknown * size + GATES.entry * entries + GATES.evaluation * evaluationCost;
}

function layOut(run: Run): Shared<LanesRecord> {
  const { vi, arena, capacity } = run;
  const { objectives } = vi.problem;
  const checksCurvature = objectives !== undefined && !objectives.convexIf;
  const circuit = new Circuit(Math.min(gatesWorth(vi) * (checksCurvature ? AUDIT : 1), MOST_GATES));
  const expansion = new Expansion(circuit, run);
  const { counters, ends, results } = sweepOf(expansion, vi, vi.shared.get("tolerance"), checksCurvature);
  const schedule = new Schedule(circuit, [ends, ...results]);
  const { words, registerCount, constants } = schedule;

  const first = Math.ceil(arena.reserve(REGISTER_BYTES * registerCount + CACHE_LINE) / CACHE_LINE) * CACHE_LINE;
  const addressOf = (register: number): number => first + REGISTER_BYTES * register;
  const placeOf = (wire: Wire): number => addressOf(schedule.registerOf(wire));
  for (const [register, value] of constants)
    arena.heap.numbers.fill(value, addressOf(register) / 8, addressOf(register + 1) / 8);
  const inputs: number[] = [];
  for (const { wire, address, stride } of expansion.inputs)
    if (schedule.registerOf(wire) >= 0) inputs.push(placeOf(wire), address, stride);
  const program = new Uint32Array(words.length);
  for (let k = 0; k < words.length; k++) program[k] = words[k] < 0 ? addressOf(-1 - words[k]) : words[k];
  return new Shared(arena, LANES_RECORD, {
    program: arena.store(program),
    wordCount: program.length,
    inputs: arena.store(Uint32Array.from(inputs)),
    inputCount: inputs.length / 3,
    counters: arena.store(Uint32Array.from(counters, placeOf)),
    counterCount: counters.length,
    ends: placeOf(ends),
    outputs: arena.store(Uint32Array.from(results, placeOf)),
    outputCount: results.length,
    results: arena.reserve(8 * capacity * results.length),
    instances: arena.reserve(4 * LANES),
  });
}

/** It depends on the problem and on the paths that change, and on no instance. */
function recordFor(run: Run): Shared<LanesRecord> | undefined {
  const { size, structure, lifting, problem } = run.vi;
  const isKnown = !lifting.callback && !lifting.pick && !structure.hasCustomSet && !problem.objectives?.hasRidges;
  if (!isKnown || size > MOST_UNKNOWNS || (structure.isAffine && structure.isPolyhedral)) return undefined;
  try {
    return layOut(run);
  } catch (error) {
    if (error instanceof TooManyGates) return undefined;
    throw error;
  }
}

/** The instances that it does not finish stay open. */
export function solveInLanes(run: Run): void {
  const record = run.once(recordFor);
  if (record) run.vi.kernel.runLanes(record.handle, run.record.handle);
}
