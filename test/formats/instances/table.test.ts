import { describe, expect, test } from "vitest";
import { DECIMAL_LOOKAHEAD } from "../../../src/formats/instances/table.js";
import { MAX_RECORD_LENGTH } from "../../../src/formats/records.js";
import { MARKET, readTable } from "./read.js";

const valuesOf = async (...call: Parameters<typeof readTable>) =>
  (await readTable(...call)).rows.map(({ values }) => values);

test.each([
  ["plain", "id,a,b\nx,2,3.5\ny,0.5,-1\n"],
  ["CR, no last line end", "id,a,b\rx,2,3.5\ry,0.5,-1"],
  ["empty rows and columns", ",,,,\r\n,id,a,b,\r\n,x,2,3.5,\r\n,,,,\r\n\r\n,y,0.5,-1,,,\r\n\x1A"],
  ["decimal commas", "id;a;b\nx;2;3,5\ny;0,5;−1\n"],
  ["quoted decimal commas", 'id,a,b\nx,2,"3,5"\ny,"0,5",-1\n'],
  ["a declared delimiter", "sep=|\nid|a|b\nx|2|3.5\ny|.5|-1E0\n"],
  ["a title that names parameters", "a\nStudy of a, b; 2024\nb\t7\n\nID\t A \tB\nx\t2\t3.5\ny\t0.5\t-1\n"],
  ["R's row numbers", '"","id","a","b"\n"1","x",2,3.5\n"2", "y" ,0.5,-1\n'],
  ["NumPy's header", "# id a b\nx  2 3.5\n y 0.5 -1\n"],
  ["a comment and a repeated header", "id,a,b\nx,2,3.5\n# more, later\nid,a,b\ny,0.5,-1\n"],
])("a table with %s", async (_, text) => {
  for (const pieceLength of [1, 1000]) {
    const { paths, rows } = await readTable(text, { pieceLength });
    expect(paths).toEqual(["operator.parameters.a", "operator.parameters.b"]);
    expect(rows.map(({ id, values }) => [id, ...values])).toEqual([
      ["x", 2, 3.5],
      ["y", 0.5, -1],
    ]);
  }
});

describe("headings", () => {
  test("an exact name wins, and any case serves otherwise", async () => {
    const { paths } = await readTable("Rate,rate,COST[1],Set.Upper[0],Operator.Parameters.A\n");
    const parameter = (name: string) => `operator.parameters.${name}`;
    expect(paths).toEqual([...["Rate", "rate", "cost[1]"].map(parameter), "set.upper[0]", parameter("a")]);
  });

  test("a parameter of a base, and one named ID", async () => {
    const base = { type: "formula", parameters: { ID: 1 }, expressions: ["x - ID"] };
    const over = { type: "simplex", dimension: 1 };
    const problem = { operator: { type: "family", base, matrix: [[1], [1]], over }, set: MARKET.set };
    expect(await readTable("ID,id\n4,x\n", { problem })).toEqual({
      paths: ["operator.base.parameters.ID"],
      rows: [{ line: 2, id: "x", values: [4] }],
      warnings: [],
    });
  });

  test.each([
    ["RATE\n1\n", /line 1: .*may be rate or Rate/],
    ["Title\n\nid,cots[0]\nx,1\n", /line 3: found the column "cots\[0]".*Did you mean "cost\[0]"/],
    ["Title\nrait;other\n1;2\n", /line 2: found the column "rait"/],
    ["a,tax\n1,2\na,b\n1,2\n", /line 1: found the column "tax"/],
    ["set.uper[0]\n1\n", /line 1: .*Did you mean "upper"/],
    ["a,operator.parameters.a[0]\n", /columns 1 and 2, which name the same/],
    ["id,a,ID\n", /columns 1 and 3/],
    ["cost\n1\n", /names 2 numbers, expected one, such as cost\[0]/],
    ["id\nx\n", /no column of numbers/],
    ["1,2\n3,4\n", /found no header/],
    ["\n", /an empty file/],
  ])("refuses %j", (text, message) => expect(readTable(text)).rejects.toThrow(message));
});

describe("decimal marks", () => {
  test.each([
    ["a;b\n1,234;1\n2,5;1\n", 1.234],
    ["a;b\n1.234;1\n2,5;1\n", 1234],
    ["a;b\n1.234;1\n2.5;1\n", 1.234],
    ['a,b\n"1,234",2.5\n', 1234],
    ["a,b\n1.234,1\n", 1.234],
    ["a\n1.234\n", 1.234],
    ["a\n1,5\n", 1.5],
  ])("%j starts with %d", async (text, value) => {
    expect((await valuesOf(text, { pieceLength: 3, chunkRows: 1 }))[0][0]).toBe(value);
  });

  test.each(["a;b\n1,234;1\n", "a;b\n1.234;1\n", "a\tb\n1.234\t1\n", 'a,b\n"1,234",1\n', "a;b\n1,234;1.5\n2,5;1\n"])(
    "%j is ambiguous until the mark is given",
    async (text) => {
      await expect(readTable(text)).rejects.toThrow(/^line 2: found "1[.,]234".*--decimal point or --decimal comma/);
      const [own, other] = text.includes("1,234") ? ([",", "."] as const) : ([".", ","] as const);
      expect((await valuesOf(text, { mark: own }))[0][0]).not.toBe(1234);
      expect((await valuesOf(text, { mark: other }))[0][0]).not.toBe(1.234);
    },
  );

  test("an id proves nothing, nor does a number too far ahead", async () => {
    await expect(readTable("id;a\n1,5;1.234\n")).rejects.toThrow(/--decimal/);
    const far = `id;a\nx;1.234\n${`${"x".repeat(1024)};1\n`.repeat(DECIMAL_LOOKAHEAD / 1024)}x;1,5\n`;
    await expect(readTable(far)).rejects.toThrow(/^line 2: .*--decimal/);
  });
});

test("a bad row is NaN, with its reason and line, and the rest go on", async () => {
  const lines = [
    '"two\r\nlines",1.5,2',
    "e,,2",
    "short,1",
    "long,1,2,3",
    "w,1,0x10",
    'q,"1,2',
    'm,"1,5",2',
    '5" pipe,3,4',
  ];
  const { rows } = await readTable(`id,a,b\n${lines.join("\n")}`, { chunkRows: 3 });
  const unread = [NaN, NaN];
  expect(rows.map(({ line, id, values, fault }) => [line, id, values, fault])).toEqual([
    [2, "two\r\nlines", [1.5, 2], undefined],
    [4, "e", unread, "found an empty cell under a, expected a number"],
    [5, "short", unread, "found 2 cells, expected 3 as in the header"],
    [6, "long", unread, "found 4 cells, expected 3 as in the header"],
    [7, "w", unread, 'found "0x10" under b, expected a number'],
    [8, "q", unread, 'found "\\"1" under a, expected a number'],
    [9, "m", unread, 'found "1,5" under a, expected a number with a decimal point, as in "1.5" on line 2'],
    [10, '5" pipe', [3, 4], undefined],
  ]);
});

test("none lifts a bound, and nothing else", async () => {
  expect(await valuesOf("set.lower[0],set.upper[0],a\nnone,NULL,1\n-inf,inf,1\n0,1,none\n0,,1\n")).toEqual([
    [-Infinity, Infinity, 1],
    [-Infinity, Infinity, 1],
    [NaN, NaN, NaN],
    [NaN, NaN, NaN],
  ]);
});

test("a line past the limit is refused, as a header or as a row", async () => {
  const vast = "1".repeat(MAX_RECORD_LENGTH + 1);
  await expect(readTable(vast)).rejects.toThrow(/^line 1: found a line of more than 4194304/);
  await expect(readTable(`a\n1\n${vast}`)).rejects.toThrow(/^line 3: found a line of more than 4194304/);
});
