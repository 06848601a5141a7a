// Reads a whole table of instances, for the tests.
import { InstanceTable } from "../../../src/formats/instances/table.js";
import type { DecimalMark } from "../../../src/formats/numerals.js";
import { checkProblem } from "../../../src/problem/validation/validate.js";

export const MARKET = {
  operator: {
    type: "formula",
    parameters: { a: 1, b: 0, cost: [1, 2], rate: 1, Rate: 2 },
    expressions: ["a * x - b + cost * rate * Rate"],
  },
  set: { type: "box", lower: [0, 0], upper: [9, 9] },
};

export interface Row {
  line: number;
  id?: string;
  values: number[];
  fault?: string;
}

interface Reading {
  problem?: unknown;
  mark?: DecimalMark;
  pieceLength?: number;
  chunkRows?: number;
}

export async function readTable(
  text: string,
  reading: Reading = {},
): Promise<{ paths: string[]; rows: Row[]; warnings: string[] }> {
  const { problem = MARKET, mark, pieceLength = 2 ** 16, chunkRows = 1000 } = reading;
  async function* pieces(): AsyncGenerator<string> {
    for (let at = 0; at < text.length; at += pieceLength) yield text.slice(at, at + pieceLength);
  }
  const table = await InstanceTable.open(pieces(), checkProblem(problem), mark);
  const rows: Row[] = [];
  for (let chunk = await table.read(chunkRows); chunk; chunk = await table.read(chunkRows)) {
    const { lines, ids, changes, faults } = chunk;
    for (const [i, line] of lines.entries())
      rows.push({
        line,
        id: ids?.[i],
        values: Object.values(changes).map((column) => column[i]),
        fault: faults.get(i),
      });
  }
  return { paths: table.columns.values.map(({ target }) => target.path), rows, warnings: table.warnings };
}
