// Columns whose heading names nothing in the problem. Over words they are remarks; over numbers, perhaps a misspelling.
import { isMissing, isQuantity } from "../cells.js";
import type { UnknownColumn } from "./columns.js";

/** The rows that judge a column: a remark that is a bare number, against the wait for a slow pipe. */
export const SAMPLE_ROWS = 100;

/** 1 for a number, −1 for words, and 0 for a cell that tells nothing. */
function leaning(padded = ""): number {
  const cell = padded.trim();
  if (cell === "" || isMissing(cell)) return 0;
  return isQuantity(cell) ? 1 : -1;
}

export class Remarks {
  /** The columns that have been empty so far. */
  private undecided: readonly UnknownColumn[];

  constructor(columns: readonly UnknownColumn[]) {
    this.undecided = columns;
  }

  get isSettled(): boolean {
    return this.undecided.length === 0;
  }

  /** Throws a column's refusal if it has numbers in these rows, and no more words than numbers. */
  judge(rows: readonly (readonly string[])[]): void {
    this.undecided = this.undecided.filter(({ place, refusal }) => {
      const leanings = rows.map((cells) => leaning(cells[place])).filter(Boolean);
      if (leanings.length > 0 && leanings.reduce((sum, next) => sum + next) >= 0) throw refusal();
      return leanings.length === 0;
    });
  }
}
