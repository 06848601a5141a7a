// Tables of instances as people keep them: headings in words, remarks, and totals.
import { expect, test } from "vitest";
import { readTable } from "./read.js";

const parameters = { topPrice: 1, unit_cost: [1, 2], x1: 1, x_1: 2 };
const problem = { operator: { type: "formula", parameters, expressions: ["x"] }, set: { type: "reals", dimension: 2 } };

test("a heading may be in words, unless it then names two", async () => {
  const { paths } = await readTable("Top Price,Unit-Cost [1],X_1\n1,2,3\n", { problem });
  expect(paths).toEqual(["topPrice", "unit_cost[1]", "x_1"].map((name) => `operator.parameters.${name}`));
  await expect(readTable("x 1\n1\n", { problem })).rejects.toThrow(/may be x1 or x_1/);
  await expect(readTable("top price,topPrice\n", { problem })).rejects.toThrow(/name the same thing/);
});

test.each([
  "a,Remarks\n1,from last year\n2,\n3\n",
  "a,Remarks\n1,2024\n2,as before\n3,new\n",
  "A\nRemarks,a\n2031-03-01,1\nn/a,2\n,3\n",
  "a,Remarks\n1,\na,Remarks\n2,\n3,\n",
])("the remarks of %j are passed over, and named", async (text) => {
  const { rows, warnings } = await readTable(text, { pieceLength: 3 });
  expect(rows.map(({ values }) => values[0])).toEqual([1, 2, 3]);
  expect(warnings).toEqual([expect.stringMatching(/^line [12]: passed over 1 column of remarks: "Remarks"$/)]);
});

test.each(["1,2\n", "1,oops\n1,2\n1,3\n", "1,5%\n", "1,none\n", "1,#N/A\n1,2\n", `${"1,\n".repeat(500)}1,2\n`])(
  "an unknown heading over numbers is refused: %#",
  (rows) =>
    expect(readTable(`a,rait\n${rows}`)).rejects.toThrow(/^line 1: found the column "rait".*Did you mean "rate"/),
);

test.each([
  ["id,a\nx,1\ny,2\nTotal,3\n", [expect.stringMatching(/^line 4: found a row named "Total".*delete it/)]],
  [",a\nx,1\ny,2\nz,4\nSum,7\n", [expect.stringMatching(/^line 5: found a row named "Sum"/)]],
  ["a,b\n1,1\n2,1\n4,1\n7,3\n\n", [expect.stringMatching(/^line 5: .*the sum of those above/)]],
  ["id,a\nx,1\ny,2\ntotally new,3\n", []],
])("the totals of %j", async (text, warnings) => {
  expect((await readTable(text, { chunkRows: 2 })).warnings).toEqual(warnings);
});

test("a header may be on line 100, and the refusal of a later one names that limit", async () => {
  expect((await readTable(`${"title\n".repeat(99)}a\n1\n`)).rows).toHaveLength(1);
  for (const filler of ["title\n", "\n", "7\n"]) {
    await expect(readTable(`${filler.repeat(100)}a\n1\n`)).rejects.toThrow(/no header within the first 100 lines/);
  }
  await expect(readTable(`rait\n${"1\n".repeat(200)}`)).rejects.toThrow(/Did you mean "rate"/);
});
