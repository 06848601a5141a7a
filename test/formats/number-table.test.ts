import { expect, test } from "vitest";
import { parseNumberTable } from "../../src/formats/number-table.js";
import { refusal } from "../support/refusal.js";

test.each([
  "1.5,-2\n3000,4",
  "\uFEFF1.5 , -2\r\n,\r\n3000,4,\r\n",
  "1,5;-2\r3000;4",
  "1,5;−2\n3.000,0;4",
  "sep=;\n1.5;-2\n3'000;4",
  "1,5\t-2\n3 000\t4",
  '"1.5","-2"\n"3,000",4',
  "# from savetxt\n1.5e+00  -2.0e+00\n 3.0e+03 4.0e+00",
  "Costs; spring 2031\n\nnorth,south\n1.5,-2\n3000,4",
  ",0,1\n0,1.5,-2\n1,3000,4",
  '"","V1","V2"\n"1",1.5,-2\n"2",3000,4',
  "coal,1.5,-2\ngas,3000,4",
  ",,1.5,-2\n,,3000,4",
])("reads %j", (text) => {
  expect(parseNumberTable(text).matrix).toEqual({ shape: [2, 2], data: Float64Array.of(1.5, -2, 3000, 4) });
});

test.each(["-5.5\n6", "-5.5,6", "q\n-5,5\n6", "sep=;\n-5,5\n6,0", "-5,500;6", "name,cost\ncoal,-5.5\ngas,6"])(
  "reads the vector %j",
  (text) => {
    expect([...parseNumberTable(text, { isVector: true }).matrix.data]).toEqual([-5.5, 6]);
  },
);

test("a vector in one row may be longer than a row of instances", () => {
  const { shape, data } = parseNumberTable(`${"0.1234567890123456,".repeat(250_000)}"7"`, { isVector: true }).matrix;
  expect([shape, data[0], data.at(-1)]).toEqual([[1, 250_001], 0.1234567890123456, 7]);
});

test("only bounds may be infinite", () => {
  expect([...parseNumberTable("None\ninf\n2", { noBound: Infinity }).matrix.data]).toEqual([Infinity, Infinity, 2]);
  expect(refusal(() => parseNumberTable("1\ninf")).path).toBe("line 2");
});

test.each([
  ["", "no row of numbers"],
  ["1,5\n2,5", 'expected one row or one column. If the commas are decimal marks, put "sep=;"'],
  [
    "1.250;3",
    'line 1: found "1.250", whose mark may be decimal or may group thousands; expected 1.2500 for the one or 1250',
  ],
  ["2\n1,250", 'line 2: found "1,250", whose mark'],
  ["sep=;\n1,5\n2.5", 'line 3: found "2.5" after "1,5" on line 2'],
  ["1;2\n\n3", "line 3: found 1 cell, expected 2 as on line 1"],
  ["firm,cost\nnorth,$1,200\nsouth,20", 'line 2: found "$1" as value 1'],
  ["firm,cost\nnorth,$1,200\nsouth,$1,300", 'line 2: found "$1" as value 1'],
  ["load,notes\n1,checked\n2,new", 'line 2: found "checked" as value 2, expected a finite number; if it is a remark'],
  ["load\n1,checked\n2", 'line 2: found "checked" as value 2, expected a finite number; if it is a remark'],
  ["1,,2", "an empty cell as value 2"],
  ["NaN\n1", 'line 1: found "NaN"'],
  ["#DIV/0!\n1", 'line 1: found "#DIV/0!"'],
  ["1O\n1", 'line 1: found "1O"'],
  ["1\n0x10", 'line 2: found "0x10"'],
  ['1\n"2\n3', "line 2: found a stray double quote"],
])("refuses the vector %j", (text, message) => {
  expect(refusal(() => parseNumberTable(text, { isVector: true })).message).toContain(message);
});
