// The first stage of a batch of small nonlinear instances: Newton's method on many side by side, one in each lane of
// every register (the compact layout of Kim and others, 2017). The whole step is written out once, in scalars.

import type { Inequality } from "../../inequality/inequality.js";
import type { Run } from "../../inequality/run.js";
import type { LanesProgram, LanesRecord } from "../../kernel/algorithms/lanes.js";
import { LANES } from "../../kernel/instructions.js";
import type { Address } from "../../kernel/kernel.js";
import { LANES_PROGRAM, LANES_RECORD } from "../../kernel/layouts.js";
import { Shared } from "../../kernel/shared.js";
import { Circuit, ONE, TooManyGates, type Wire } from "./circuit.js";
import type { Port } from "./expansion.js";
import { Expansion } from "./expansion.js";
import { REGISTER_BYTES, Schedule } from "./schedule.js";
import type { Sweep } from "./sweep.js";
import { sweepOf } from "./sweep.js";

/**
 * The gates that cost as much as a step of one instance by itself, with its vectors in SIMD: at least, for each unknown,
 * for each entry of the Jacobian, and for each unit of an evaluation's cost. For a dense Jacobian they last to 20 unknowns.
 * A set that is not a box makes that step dearer by the last factor.
 */
const GATES = { least: 2000, unknown: 130, entry: 12, evaluation: 3, notBox: 1.4 };
/** Without lanes, an objective that may not be convex takes the outer loop and an audit, which cost this many times more. */
const AUDIT = 4;
/** Beyond this, the registers and the program crowd the second-level cache. */
const MOST_GATES = 40_000;
const MOST_UNKNOWNS = 64;

const CACHE_LINE = 64;

function gatesWorth({ size, structure, evaluationCost }: Inequality): number {
  const entries = Math.min(structure.entries, size * size);
  const onBox = GATES.least + GATES.unknown * size + GATES.entry * entries + GATES.evaluation * evaluationCost;
  return onBox * (structure.isBox ? 1 : GATES.notBox);
}

/** Undefined if the circuit outgrows its gates. */
function layOut(
  run: Run,
  gates: number,
  write: (expansion: Expansion) => Pick<Sweep, "counters" | "ends"> & { outputs: Port[] },
): LanesProgram | undefined {
  const { arena } = run;
  const circuit = new Circuit(gates);
  const expansion = new Expansion(circuit, run);
  try {
    const { counters, ends: signed, outputs: signedOutputs } = write(expansion);
    const ends = circuit.unsigned(signed);
    const outputs = signedOutputs.map((port) => ({ ...port, wire: circuit.unsigned(port.wire) }));
    const schedule = new Schedule(circuit, [ends, ...outputs.map(({ wire }) => wire)]);
    const { words, registerCount, constants } = schedule;

    const first = Math.ceil(arena.reserve(REGISTER_BYTES * registerCount + CACHE_LINE) / CACHE_LINE) * CACHE_LINE;
    const addressOf = (register: number): number => first + REGISTER_BYTES * register;
    const placeOf = (wire: Wire): number => addressOf(schedule.registerOf(wire));
    const stored = (ports: readonly Port[]): Address => {
      const list: number[] = [];
      for (const { wire, address, stride } of ports) list.push(placeOf(wire), address, stride);
      return arena.store(new Uint32Array(list));
    };
    for (const [register, value] of constants)
      arena.heap.numbers.fill(value, addressOf(register) / 8, addressOf(register + 1) / 8);
    const inputs = expansion.inputs.filter(({ wire }) => schedule.registerOf(wire) >= 0);
    const program = new Uint32Array(words.length);
    for (let k = 0; k < words.length; k++) program[k] = words[k] < 0 ? addressOf(-1 - words[k]) : words[k];
    return new Shared(arena, LANES_PROGRAM, {
      words: arena.store(program),
      wordCount: program.length,
      inputs: stored(inputs),
      inputCount: inputs.length,
      outputs: stored(outputs),
      outputCount: outputs.length,
      counters: arena.store(Uint32Array.from(counters, placeOf)),
      counterCount: counters.length,
      ends: placeOf(ends),
      instances: arena.reserve(4 * LANES),
    }).handle;
  } catch (error) {
    if (error instanceof TooManyGates) return undefined;
    throw error;
  }
}

/** Wires that stand one after another in a record of this many numbers for each instance. */
function portsOf(wires: readonly Wire[], address: Address, stride: number): Port[] {
  return wires.map((wire, k) => ({ wire, address: address + 8 * k, stride }));
}

/** The outputs that are nodes, at each point that was found. Its steps become NaN unless the guard is finite. */
function reviewOf(e: Expansion, run: Run, results: Address, stride: number): Port[] {
  const c = e.circuit;
  const [steps, ...point] = Array.from({ length: 1 + run.vi.size }, () => c.variable());
  e.inputs.push(...portsOf([steps, ...point], results, stride));
  e.point.push(...point);
  const guard = run.guard ? e.of(run.guard) : [];
  const holds = guard.reduce((all, entry) => c.ifWithin(all, entry, c.constant(Number.MAX_VALUE)), ONE);
  return run.readout.parts
    .flatMap(([, part], k) => (part.of === "node" ? portsOf(e.of(part.node), run.outputs[k].address, part.length) : []))
    .concat(portsOf([c.select(holds, steps, c.constant(NaN))], results, stride));
}

/** It depends on the problem and on the paths that change, and on no instance. */
function recordFor(run: Run): LanesRecord | undefined {
  const { vi, arena } = run;
  const { size, structure, lifting, problem } = vi;
  const isKnown = !lifting.callback && !lifting.pick && !problem.objectives?.hasRidges;
  if (!isKnown || size > MOST_UNKNOWNS || (structure.isAffine && structure.isPolyhedral)) return undefined;
  const checksCurvature = problem.objectives !== undefined && !problem.objectives.convexIf;
  const gates = Math.min(gatesWorth(vi) * (checksCurvature ? AUDIT : 1), MOST_GATES);
  const stride = 1 + size + lifting.valueSize;
  const results = arena.reserve(8 * run.capacity * stride);
  const search = layOut(run, gates, (expansion) => {
    const sweep = sweepOf(expansion, vi, vi.shared.get("tolerance"), checksCurvature);
    return { ...sweep, outputs: portsOf(sweep.results, results, stride) };
  });
  if (!search) return undefined;
  const review =
    run.guard || run.readout.nodes.length > 0
      ? layOut(run, gates, (e) => ({ counters: [], ends: ONE, outputs: reviewOf(e, run, results, stride) }))
      : undefined;
  return new Shared(arena, LANES_RECORD, { search, ...(review && { review }), results }).handle;
}

/** The instances that it does not finish stay open. */
export function solveInLanes(run: Run): void {
  const record = run.once(recordFor);
  if (record) run.vi.kernel.runLanes(record, run.record.handle);
}
