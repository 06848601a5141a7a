// A time limit on work that has no natural place to stop, such as reading or differentiating a long formula.

export class OutOfTime extends Error {}

/** Entries of a vector that count as one unit of work, and the units between two looks at the clock: about 1 ms. */
const ENTRIES_A_UNIT = 64;
const UNITS_A_LOOK = 2048;

export class Watch {
  /** On the clock of `performance.now`. */
  deadline = Infinity;
  private work = 0;

  /** Counts one step of work, on so many entries. Throws `OutOfTime` past the deadline. */
  tick(entries = 0): void {
    this.work += 1 + entries / ENTRIES_A_UNIT;
    if (this.work < UNITS_A_LOOK) return;
    this.work = 0;
    if (this.deadline < Infinity && performance.now() >= this.deadline) throw new OutOfTime();
  }
}
