// A spreadsheet's row of totals, known by its label or by its sums. It may be data, so it is warned of and still read.
import { describe } from "../base/messages.js";

const TOTAL_LABEL =
  /^(grand |sub-? ?)?totals?\b|\btotals?:?$|^(sum|all|average|mean|summe|gesamt|totale|totaal|somme|suma):?$/i;
/** With fewer terms, plain data such as 1, 2, 3 would pass for a sum. */
const LEAST_TERMS = 3;
/** How closely a sum must agree, relative to itself: a spreadsheet saves some ten digits. */
const AGREEMENT = 1e-8;

export const isTotalLabel = (cell: string): boolean => TOTAL_LABEL.test(cell);

/** `label` is absent if the row was known by its sums. `use` says what has become of it. */
export function totalsWarning(line: number, label: string | undefined, use: string): string {
  const found = label === undefined ? "a last row that is the sum of those above it" : `a row named ${describe(label)}`;
  return `line ${line}: found ${found}, and ${use}; if it holds totals, delete it`;
}

/** Follows a table number by number, to tell whether its latest row is the sum of those before. */
export class ColumnSums {
  private readonly sums: Float64Array;
  private readonly terms: Float64Array;
  private readonly latest: Float64Array;

  constructor(columns: number) {
    [this.sums, this.terms, this.latest] = [0, 0, 0].map(() => new Float64Array(columns));
  }

  add(column: number, value: number): void {
    this.sums[column] += this.latest[column];
    if (this.latest[column] !== 0) this.terms[column]++;
    this.latest[column] = value;
  }

  get endsInTotals(): boolean {
    return this.sums.every(
      (sum, j) => this.terms[j] >= LEAST_TERMS && Math.abs(sum - this.latest[j]) / Math.abs(sum) <= AGREEMENT,
    );
  }
}
