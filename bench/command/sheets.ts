// Problem files and tables of scenarios for `varineq batch`, and the check of the table that it writes.
import { createReadStream, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { affine, orthant, type Problem } from "varineq";
import { stringifyProblem } from "varineq/formats";
import { assertSmall, residual } from "../support/checks.js";
import { COST_RANGE, marketError, poseMarket, randomMarket } from "../support/cournot.js";
import { harkerPang, multiply } from "../support/matrices.js";
import { seeded, vectorOf } from "../support/random.js";

/** A problem in which a row gives new values to one vector. */
export interface Sheet {
  readonly name: string;
  readonly problem: Problem;
  readonly path: string;
  readonly width: number;
  readonly range: readonly [number, number];
  readonly errorOf: (cells: Float64Array, x: Float64Array) => number;
}

export function complementaritySheet(size: number): Sheet {
  const matrix = harkerPang(size, seeded(size));
  return {
    name: `complementarity, n = ${size}`,
    problem: { operator: affine(matrix, new Float64Array(size)), set: orthant(size) },
    path: "operator.offset",
    width: size,
    range: [-500, 500],
    errorOf: (offset, x) => residual(orthant(size), x, multiply(matrix, x, offset)),
  };
}

export function marketSheet(firms: number): Sheet {
  const market = randomMarket(firms);
  return {
    name: `Cournot, ${firms} firms`,
    problem: poseMarket(market).problem,
    path: "operator.parameters.cost",
    width: firms,
    range: COST_RANGE,
    errorOf: (cost, x) => marketError({ ...market, cost }, x),
  };
}

/** The same rows at every call, with four decimals as a spreadsheet might hold them. */
function rowSource({ width, range }: Sheet): () => Float64Array {
  const uniform = seeded(width);
  return () => vectorOf(width, () => Math.round(1e4 * uniform(...range)) / 1e4);
}

export function writeInputs(sheet: Sheet, rows: number, problemFile: string, tableFile: string): void {
  writeFileSync(problemFile, stringifyProblem(sheet.problem));
  const nextRow = rowSource(sheet);
  const lines = [["id", ...Array.from({ length: sheet.width }, (_, i) => `${sheet.path}[${i}]`)].join()];
  for (let row = 0; row < rows; row++) lines.push(`${row},${nextRow().join()}`);
  writeFileSync(tableFile, `${lines.join("\n")}\n`);
}

/** Every row must be there, in order, and right. */
export async function checkResults(sheet: Sheet, rows: number, resultFile: string): Promise<void> {
  const nextRow = rowSource(sheet);
  let row = -1;
  for await (const line of createInterface({ input: createReadStream(resultFile), crlfDelay: Infinity })) {
    if (row >= 0) {
      const [id, status, _residual, _iterations, ...cells] = line.split(",");
      if (id !== String(row) || status !== "solved") throw new Error(`Row ${row} came back as ${line}`);
      const x = vectorOf(sheet.width, (i) => Number(cells[i]));
      assertSmall(sheet.errorOf(nextRow(), x), "A row of results");
    }
    row++;
  }
  if (row !== rows) throw new Error(`${row} of ${rows} rows came back.`);
}
