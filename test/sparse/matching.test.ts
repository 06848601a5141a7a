import { expect, it } from "vitest";
import { toCsr } from "../../src/base/matrix.js";
import { match } from "../../src/sparse/matching.js";
import { range } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";

/** By trying every permutation. */
function greatestProduct(rows: number[][], taken: number[] = []): number {
  if (taken.length === rows.length) return 1;
  const free = range(rows.length).filter((j) => !taken.includes(j));
  return Math.max(...free.map((j) => rows[taken.length][j] * greatestProduct(rows, [...taken, j])));
}

it("pairs rows and columns for the greatest product, and all of them even if that is 0", () => {
  for (const seed of range(200)) {
    const random = new Seeded(seed);
    const n = random.integer(1, 6);
    const rows = range(n).map(() => range(n).map(() => random.pick([0, 1, 1]) * 10 ** random.uniform(-4, 4)));
    const entries = toCsr(n, (visit) => {
      for (const i of range(n)) for (const j of range(n)) if (rows[i][j] > 0) visit(i, j, rows[i][j]);
    });
    const columns = [...(match(entries, Infinity) as Int32Array)];
    expect(columns.toSorted(), `seed ${seed}`).toEqual(range(n));
    const product = columns.reduce((total, j, i) => total * rows[i][j], 1);
    expect(product, `seed ${seed}`).toBeGreaterThanOrEqual((1 - 1e-12) * greatestProduct(rows));
  }
});
