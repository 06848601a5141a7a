export interface Limits {
  /** The most multiply-adds that one factorisation may take. */
  work: number;
  /** The most entries that L and U may have together. */
  entries: number;
  /** Asked every few milliseconds; true abandons the analysis. */
  expired: () => boolean;
}

/** Indices visited between two looks at the clock, a millisecond or so: a prompt stop against the cost of asking. */
const VISITS_PER_POLL = 30_000;

/** Offsets into the factors are 32-bit integers, whatever the caller allows. */
const ADDRESSABLE_ENTRIES = 2 ** 31 - 1;

/** 0² + 1² + ... + (count - 1)². */
function sumOfSquares(count: number): number {
  return ((count - 1) * count * (2 * count - 1)) / 6;
}

/** Multiply-adds of a dense front: a pivot with c rows below it updates c² entries. */
export function frontWork(pivots: number, boundary: number): number {
  return pivots * boundary * (boundary + pivots - 1) + sumOfSquares(pivots);
}

/** What a dense front leaves in L and U: the pivot block, whose diagonal they share, and a panel each. */
export function frontEntries(pivots: number, boundary: number): number {
  return pivots * (pivots + 2 * boundary);
}

/** Decides when to give up, for the cost of the factorisation or for the time that its analysis takes. */
export class Budget {
  /** Once true it stays true. Steps leave their loops on it, and what they return then means nothing. */
  expired = false;
  private readonly limits: Limits;
  private visitsUntilPoll = 0;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  allows(work: number, entries: number): boolean {
    return work <= this.limits.work && entries <= this.limits.entries && entries <= ADDRESSABLE_ENTRIES;
  }

  /** Accounts for a visit to so many indices, and says whether there is time to go on. */
  spend(visits: number): boolean {
    this.visitsUntilPoll -= visits;
    if (this.visitsUntilPoll < 0) {
      this.visitsUntilPoll = VISITS_PER_POLL;
      this.expired ||= this.limits.expired();
    }
    return !this.expired;
  }
}
