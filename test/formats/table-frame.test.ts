// Nothing around a linked table's numbers is dropped or taken for a number in silence.
import { expect, test } from "vitest";
import { followLinks } from "../../src/formats/links.js";
import { parseNumberTable } from "../../src/formats/number-table.js";
import { refusal } from "../support/refusal.js";

/** A space and a slash stand for the end of a line. */
const read = (text: string, use = {}) => parseNumberTable(text.replaceAll(" /", "\n"), use);

const BAD = ["#DIV/0!", "#WERT!", "", "NaN", "<NA>", "5%", '"$1,200"', "(3.5)", "12 kg", "USD 7", "TBD", "-", "none"];

test.each(BAD)("a first value of %j is refused with its line", (cell) => {
  const tables = [
    [`firm,cost /north,${cell} /south,20`, 2],
    [`,cost /north,${cell} /south,20`, 2],
    [`Costs / /firm,cost /north,${cell} /east,${cell} /south,20`, 4],
    [`north,${cell} /south,20`, 1],
    [`firm,a,b /north,${cell},${cell} /south,1,2`, 2],
    [`cost /${cell || '""'} /20`, 2],
    [`firm,cost /north,10 /south,${cell}`, 3],
  ];
  for (const [text, line] of tables) {
    expect(refusal(() => read(text)).message, text).toMatch(new RegExp(`^line ${line}: found .* as value 1`));
  }
});

test("a first bound of none is data", () => {
  for (const text of ["firm,cap /a,none /b,2", "a,NULL /b,2", "cap /none /2"]) {
    expect([...read(text, { noBound: Infinity }).matrix.data]).toEqual([Infinity, 2]);
  }
});

test.each([
  "firm,cost /north,10 /south,20 /east,30",
  "Costs /north,10 /south,20 /east,30",
  "Costs, / /north,10 /south,20 /east,30",
  "Rate,5% /Date,2031-03-01 / /firm,cost /north,10 /south,20 /east,30",
  "firm,2031-03 /north,10 /south,20 /east,30",
  "firm,cost /,USD /north,10 /south,20 /east,30",
  ",2031 /north,10 /south,20 /east,30",
  "Study /2031 prices /10 /20 /30",
  "cost / /10 / /20 / /30",
  "EU,NA,% /10,20,30",
])("%j is read with no warning", (text) => {
  const { matrix, warnings } = read(text);
  expect([[...matrix.data], warnings]).toEqual([[10, 20, 30], []]);
});

test.each(["0 /0 /1", "1,2 /3,4", "a,2000 /b,2010", "a,0 /b,5", "1,0 /0,1 /1,1", "0,1"])("%j is plain data", (text) => {
  expect(read(text).warnings).toEqual([]);
});

test.each([
  ["0,1 /5,6", [0, 1, 5, 6], /^line 1: found "0,1", which may be a header.*"header": true/],
  ["0 /11", [0, 11], /^line 1: .*"header": true/],
  ["Costs /firm,2024 /north,10", [2024, 10], /^line 2: found "2024"/],
  ["firm,cost /north,10 /south,20 /Grand Total,30", [10, 20, 30], /^line 4: .*"Grand Total".*delete it/],
  ["1,1 /2,5 /4,1 /7,7", [1, 1, 2, 5, 4, 1, 7, 7], /^line 4: .*the sum of those above/],
  ["cost /10 / /20", [10, 20], /^line 3: .*may be a missing value/],
  ["cost / /20", [20], /^line 2: .*may be a missing value/],
  ["firm,cost /north,see below /south,20", [20], /^line 2: passed over a second row of words/],
  ["bond,5 year /north,10", [10], /^line 1: took "5 year" for a heading/],
  ["firm,cost /Europe /north,10", [10], /^line 2: passed over/],
  ["cost /about 12 /20", [20], /^line 2: passed over/],
  ["firm,cost /north,1,200", [1, 200], /^line 1: found fewer headings than cells/],
  ["id,cost /7,10 /8,20", [7, 10, 8, 20], /^line 1: found a column headed "id"/],
  ["firm,a,b,Total /north,1,2,3", [1, 2, 3], /^line 1: found a column headed "Total"/],
])("%j is read, with a warning", (text, data, warning) => {
  const { matrix, warnings } = read(text);
  expect([[...matrix.data], warnings]).toEqual([data, [expect.stringMatching(warning)]]);
});

test.each([
  ["0,1 /5,6", true, [5, 6]],
  ["0,1 /5,6", false, [0, 1, 5, 6]],
  ["firm,7,8 /north,5,6", true, [5, 6]],
  ["Costs /firm,2024 /north,5 /south,6", true, [5, 6]],
  ["firm,5% /north,5 /south,6", true, [5, 6]],
  ["firm,cost /north,2024 /south,6", true, [2024, 6]],
  ["cost /north,5 /south,6", true, [5, 6]],
  ["# note /north,2024 /south,6", false, [2024, 6]],
])("%j with header %j", (text, header, data) => {
  const { matrix, warnings } = read(text, { header });
  expect([[...matrix.data], warnings]).toEqual([data, []]);
});

test("a header that is denied, or is all there is, is refused", () => {
  expect(refusal(() => read("cost /1", { header: false })).message).toMatch(/^line 1: found "cost".*"header" is false/);
  expect(refusal(() => read("0,1", { header: true })).message).toMatch(/^line 1: found a header alone/);
  expect(refusal(() => read("a,b /x,NaN /y,1", { header: true })).path).toBe("line 2");
});

test("it tells what it passed over", () => {
  expect(read("Costs / /firm,cost /north,10 /# later /south,20").passedOver).toEqual([
    'line 1 ("Costs")',
    'line 3 ("firm,cost")',
    'line 5 ("# later")',
    "the labels in column 1",
  ]);
});

test("a table too large to keep is read alike, whatever its line ends", () => {
  const rows = Array.from({ length: 30_000 }, (_, i) => `"firm\n${i}",${i}.5`);
  for (const end of ["\r\n", "\r"]) {
    const { data } = parseNumberTable(["firm,cost", ...rows].join(end)).matrix;
    expect([data.length, data.every((value, i) => value === i + 0.5)]).toEqual([30_000, true]);
  }
});

test("a link's fields are checked, and only bounds may be infinite", () => {
  const follow = (field: string, link: object) => {
    const set = { type: "boxSection", [field]: link };
    followLinks({ set }, (link) => link.read(link.file).value);
    return [...set[field]];
  };
  const file = "%%MatrixMarket matrix array real general\n2 1\n1\nInfinity";
  expect(follow("upper", { file })).toEqual([1, Infinity]);
  expect(refusal(() => follow("lower", { file })).message).toMatch(/^line 4: .*or -Infinity for no bound/);
  expect(refusal(() => follow("weights", { file })).path).toBe("line 4");
  expect(follow("upper", { file: "0\n7", header: true })).toEqual([7]);
  expect(refusal(() => follow("upper", { file, header: 1 })).path).toBe("set.upper.header");
  expect(refusal(() => follow("upper", { file, headers: true })).message).toContain('Did you mean "header"');
});
