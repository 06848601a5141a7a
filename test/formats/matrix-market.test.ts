import { expect, test } from "vitest";
import { parseMatrixMarket } from "../../src/formats/index.js";
import { refusal } from "../support/refusal.js";

/** A slash stands for the end of a line. */
const market = (text: string) => `%%MatrixMarket matrix ${text.replaceAll("/", "\n")}`;

function rowsOf(text: string): string {
  const matrix = parseMatrixMarket(text);
  const [rows, columns] = matrix.shape;
  const rowOf = (_: unknown, i: number) => {
    if (!("indptr" in matrix)) return matrix.data.slice(i * columns, (i + 1) * columns).join(" ");
    const row = new Float64Array(columns);
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) row[matrix.indices[k]] += matrix.data[k];
    return row.join(" ");
  };
  return Array.from({ length: rows }, rowOf).join("/");
}

test.each([
  ["array real general/2 3/1/2/3/4/5/6", "1 3 5/2 4 6"],
  ["array integer symmetric/2 2/1/2/3", "1 2/2 3"],
  ["array real skew-symmetric/3 3/1/2/3", "0 -1 -2/1 0 -3/2 3 0"],
  ["Coordinate  REAL General/% note// 2 2 3/2 1 1.5D+1/1 2 -.5/2 1 1/", "0 -0.5/16 0"],
  ["coordinate pattern symmetric/2 2 2/2 1/2 2", "0 1/1 1"],
  ["coordinate real skew-symmetric/2 2 2/2 1 4/2 2 7", "0 -4/4 7"],
  ["coordinate real symmetric/2 2 1/1 2 4", "0 4/4 0"],
  ["array unsigned-integer general/%/2 1/9/18446744073709551615", "9/18446744073709552000"],
  ["array real general/3 1/Infinity/-Infinity/inf", "Infinity/-Infinity/Infinity"],
  ["coordinate real general/1 2 0", "0 0"],
])("%s", (text, rows) => {
  for (const end of ["\n", "\r\n", "\r"]) expect(rowsOf(`\uFEFF${market(text).replaceAll("\n", end)}`)).toBe(rows);
});

test.each([
  ["coordinate complex general/1 1 0", 'line 1: found "complex"'],
  ["array pattern general/1 1", 'line 1: found "pattern"'],
  ["array real general", "expected a line of sizes"],
  ["array real symmetric/2 3", "line 2: found a 2 × 3 matrix, expected a square one"],
  ["array real general/2 1/1", "line 3: found the end after 1 value, expected 2"],
  ["array real general/1 1/1/2", "line 4: found more than the 1 value"],
  ["array real general/2 1/1 2", "one value on each line"],
  ["array real general/1 1/1,5", 'line 3: found "1,5"'],
  ["array real general/1 1/1e999", "a finite number"],
  ["array real general/99999 99999", "at most 134217728 entries"],
  ["coordinate real general/9 9 134217728/1 1 1", "cut short"],
  ["coordinate real general/2 2 1/0 1 1", 'line 3: found "0", expected a row from 1 to 2'],
  ["coordinate real symmetric/2 2 2/2 1 1/1 2 1", "line 4: found entries on both sides"],
])("refuses %s", (text, message) => {
  expect(refusal(() => parseMatrixMarket(market(text))).message).toContain(message);
});
