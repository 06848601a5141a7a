// A time limit on work that has no natural place to stop, such as reading, differentiating or evaluating a long formula.
// All of it is synchronous, so the one limit in force need not be handed down.

export class OutOfTime extends Error {}

/** Entries of a vector that count as one unit of work, and the units between two looks at the clock: about 1 ms. */
const ENTRIES_A_UNIT = 64;
const UNITS_A_LOOK = 2048;

let deadline = Infinity;
let units = 0;

/** Does work that throws `OutOfTime` soon after `time`, on the clock of `performance.now`. */
export function until<Value>(time: number, work: () => Value): Value {
  const outer = deadline;
  deadline = time;
  units = 0;
  try {
    return work();
  } finally {
    deadline = outer;
  }
}

export function lookAtClock(): void {
  if (deadline < Infinity && performance.now() >= deadline) throw new OutOfTime();
}

/** Counts one step of work, on so many entries. */
export function tick(entries = 0): void {
  units += 1 + Math.floor(entries / ENTRIES_A_UNIT);
  if (units < UNITS_A_LOOK) return;
  units = 0;
  lookAtClock();
}

export function isPast(time: number): boolean {
  return time < Infinity && performance.now() >= time;
}

export function deadlineOf({ timeoutMs }: { timeoutMs: number }): number {
  return timeoutMs < Infinity ? performance.now() + timeoutMs : Infinity;
}

/** The work's value, or undefined if the deadline cut it short. */
export function inTime<Value>(time: number, work: () => Value): Value | undefined {
  if (time === Infinity) return work();
  try {
    return until(time, work);
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}
