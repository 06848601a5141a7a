import { describe, expect, test } from "vitest";
import { evaluateParts } from "../../src/ampl/expression.js";
import { valueOfBody } from "../../src/ampl/file.js";
import { readNl } from "../../src/ampl/read.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { binaryNl, type TestModel, textNl } from "./write-nl.js";

const read = (contents) => readNl(Buffer.from(contents));
const refused = (contents) => refusal(() => read(contents)).message;

function rowValues(contents) {
  const { parts, variables, rows } = read(contents);
  const values = evaluateParts(parts, variables.start);
  return rows.bodies.map((body) => valueOfBody(body, values));
}

const valueAt = (expression, ...point) =>
  rowValues(textNl({ variables: point.map((start) => ({ start })), rows: [{ expression }] }))[0];

const MODEL: TestModel = {
  variables: [{ lower: 0, upper: 4, start: 2 }, { lower: -1.5, start: 3 }, { upper: 1e-7 }],
  defined: [{ linear: { 0: 10 }, expression: "o5 v1 n2" }],
  rows: [
    { expression: "o54 3 v3 v3 n0.25", linear: { 0: 1, 2: 7 }, lower: 1, upper: 2, dual: -3 },
    { linear: { 1: -2 }, equals: 5 },
    { expression: "o16 v0", partner: 2 },
  ],
  objectives: [{ expression: "o2 v0 v1", linear: { 2: 12 }, maximizes: true }],
};
const TEXT = textNl(MODEL);
const withHeaderLine = (line, text) =>
  TEXT.split("\n")
    .with(line - 1, text)
    .join("\n");

describe("every form of one file reads alike", () => {
  test.each(
    Object.entries({
      text: TEXT,
      binary: binaryNl(MODEL),
      "binary with the high byte first": binaryNl(MODEL, false),
      "Windows line ends": TEXT.replaceAll("\n", "\r\n"),
      comments: TEXT.replaceAll("\n", "\t#größe[1] 2\n"),
      "a byte order mark": `\uFEFF${TEXT}\n\n`,
      "UTF-16": Buffer.from(`\uFEFF${TEXT}`, "utf16le"),
      "suffixes and column lengths": TEXT.replace("C0", "S0 1 priority\n2 7\nS5 1 scale\n0 0.5\nk2\n1\n2\nC0"),
    }),
  )("%s", (_, contents) => {
    const { variables, rows, objectives, handshake } = read(contents);
    expect([...variables.lower, ...variables.upper]).toEqual([0, -1.5, -Infinity, 4, Infinity, 1e-7]);
    expect([...rows.lower, ...rows.upper]).toEqual([1, 5, -Infinity, 2, 5, Infinity]);
    expect([...rows.partners, ...rows.startDuals]).toEqual([-1, -1, 2, -3, 0, 0]);
    expect(objectives).toMatchObject([{ maximizes: true, body: { columns: [2], coefficients: [12] } }]);
    expect(handshake.options).toEqual([1, 1, 0]);
    expect(rowValues(contents)).toEqual([60.25, -6, -2]);
  });
});

test("a number is read to the last bit", () => {
  const random = new Seeded(1);
  const numerals = Array.from({ length: 2000 }, () =>
    (random.normal() * 10 ** random.integer(-8, 18)).toPrecision(random.integer(1, 17)),
  );
  numerals.push(".5", "5.", "+2", "1E+05", "-0.0000000000000001");
  const text = textNl({ variables: [{}], rows: numerals.map(() => ({ expression: "n7" })) });
  const left = [...numerals];
  expect(rowValues(text.replaceAll("n7", () => `n${left.shift()}`))).toEqual(numerals.map(Number));
});

test("whole numbers of two and four bytes, and operators of two", () => {
  const bytes = binaryNl({ variables: [{}], rows: [{ expression: "o0 n1 n1" }] }).toString("latin1");
  const short = bytes.replace(/o\0{4}n.{8}n.{8}/s, "o\0\0s\xFE\xFFl\0\0\x01\0").replace("b", "z");
  expect(rowValues(Buffer.from(short, "latin1"))).toEqual([65534]);
});

test("a bound of 1e20 is none", () => {
  const { lower, upper } = read(textNl({ variables: [{ lower: -1e20, upper: 1e30 }] })).variables;
  expect([...lower, ...upper]).toEqual([-Infinity, Infinity]);
});

test("a piecewise-linear term is 0 at 0, and has its slopes", () => {
  const pieces = "o64 3 n-2 n-1 n0.5 n3 n4 v0";
  expect([-2, -1, 0, 3, 5].map((x) => valueAt(pieces, x))).toEqual([1.5, -0.5, 0, 1.5, 9.5]);
});

test("an expression nested 50,000 deep", () => {
  expect(valueAt(`${"o0 n1 ".repeat(50_000)}v0`, 0.5)).toBe(50_000.5);
});

describe("refusals name the cause and the line", () => {
  test.each([
    [withHeaderLine(7, "0 2 0 0 1"), /^line 7: found 3 integer or binary variables/],
    [withHeaderLine(6, "0 1 0 1"), /^line 6: found 1 imported function/],
    [withHeaderLine(2, "3 3 1 0 0 2"), /^line 2: found 2 logical constraints/],
    [withHeaderLine(2, "2000000000 3 1"), /^line 2: the header promises 2000000000 variables, but the file ends/],
    [withHeaderLine(2, "3 4 1"), /^line \d+: found "b", expected a kind of bound/],
    [withHeaderLine(8, "9 1"), /the 9 constraint coefficients that the header promises, not 3/],
    [withHeaderLine(10, "99999 0 0 0 0"), /^line 10: the header promises 99999 defined variables/],
    [TEXT.replace("o54\n3", "o54\n2000000000"), /^line 18: found the end of the file, expected 2000000000 operands/],
    [TEXT.replace("o5\nv1", "o5\nv3"), /^line 14: found v3, expected its definition to come first/],
    [TEXT.replace("o5\nv1", "o5\nv4"), /^line 14: found 4, expected a variable's number, from 0 to 3/],
    [TEXT.replace("o16", "o57"), /found the operator "round"/],
    [TEXT.replace("o16", "o999"), /found the unknown operator o999/],
    [TEXT.replace("o16", "f0 1"), /found an imported function/],
    [TEXT.replace("C1", "L0"), /found a logical constraint/],
    [TEXT.replace("C1", "C0"), /found a second expression for this constraint/],
    [TEXT.replace("n0.25", "n0,25"), /^line 21: found "0,25", expected a number/],
    [TEXT.replace("n0.25", "n1 000"), /^line 21: found "000", expected the end of the line/],
    [TEXT.replace("n0.25", "nnan"), /^line 21: found "nan"/],
    [TEXT.replace("C0", "S0 1 sosno\n0 1\nC0"), /special ordered set/],
    ['{ "operator": 1 }', /^line 1: found "{", expected a \.nl file/],
    ["", /^line 1: found the end of the file, expected a \.nl file/],
  ])("case %#", (contents, message) => {
    expect(refused(contents)).toMatch(message);
  });

  test.each([
    ["text", Buffer.from(TEXT)],
    ["binary", binaryNl(MODEL)],
  ])("a %s file cut at any byte", (_, bytes) => {
    for (let length = 0; length < bytes.length; length++) {
      expect(refused(bytes.subarray(0, length))).toMatch(/^(line|byte) \d+: .*(end of the file|the file ends)/);
    }
  });
});
