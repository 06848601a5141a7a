import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { problemSchema } from "../../scripts/problem-schema.js";
import { parseProblem, stringifyProblem } from "../../src/formats/index.js";
import { followLinks } from "../../src/formats/links.js";
import * as b from "../../src/problem/builders.js";
import type { Problem } from "../../src/problem/types.js";
import { OPERATOR_SHAPES, SET_SHAPES } from "../../src/problem/validation/shapes.js";
import { checkProblem } from "../../src/problem/validation/validate.js";
import { refusal } from "../support/refusal.js";

const textsIn = (folder: string) =>
  readdirSync(folder)
    .filter((file) => file.endsWith(".json"))
    .map((file) => readFileSync(`${folder}/${file}`, "utf8"));
const saved = textsIn("test/fixtures/version-1");
const indexed = textsIn("test/fixtures/version-1-indexed");
const line = { operator: b.affine([[1]], [0]), set: b.reals(1) };
const nothing = () => {};

test("the saved files hold every set and operator that a file can", () => {
  const types = Object.keys({ ...SET_SHAPES, ...OPERATOR_SHAPES });
  expect(types.filter((type) => !saved.join().includes(`"type": "${type}"`))).toEqual(["custom", "oracle"]);
  for (const text of [...saved, ...indexed])
    expect(JSON.parse(stringifyProblem(parseProblem(text)))).toEqual(JSON.parse(text));
});

test("every number survives its file, bit for bit", () => {
  const number = fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constant(-0));
  const property = fc.property(number, number, (a, c) => {
    const indices = { length: 1, 0: 0 };
    const problem: Problem = {
      operator: b.formula(["x"], {
        parameters: {
          length: a,
          typed: Float64Array.of(a, c),
          indices: { shape: [1, 1], data: [c], indices, indptr: Int32Array.of(0, 1) },
        },
      }),
      set: b.boxSection(Float64Array.of(1), { lower: Float64Array.of(-Infinity), upper: [Infinity], min: -Infinity }),
      start: [c],
    };
    expect(checkProblem(parseProblem(stringifyProblem(problem)))).toEqual(checkProblem(problem));
  });
  fc.assert(property, { seed: 1 });
});

test.each<[Partial<Problem>, string]>([
  [{ operator: b.customOperator(nothing) }, "operator"],
  [{ operator: b.oracle(nothing) }, "operator"],
  [{ operator: b.plusMaximum(b.customOperator(nothing), [[1]]) }, "operator.base"],
  [{ set: b.product(b.customSet(1, nothing)) }, "set.sets[0]"],
])("functions cannot be saved: %#", (part, path) => {
  const message = expect.stringMatching(/cannot be saved.*"formula"/);
  expect(refusal(() => stringifyProblem({ ...line, ...part }))).toMatchObject({ path, message });
});

test.each([
  ["", "line 1: found no text"],
  ['{\n "a": [1,\n 2,]}', 'line 3, column 4: found "]"'],
  ['{"lower": [-Infinity]}', 'found "-Infinity", expected a finite number, or null for no bound'],
  ['{"upper": [Infinity]}', 'found "Infinity", expected a finite number, or null for no bound'],
  ["{'set': 1}", "straight double quotes"],
  ['{"set": {', "found the end of the text"],
  ["[".repeat(100000), "broken JSON"],
  ["[]", "problem: found an empty array"],
  ['{"version": 2}', "version: found 2"],
])("broken text %#", (text, message) => {
  expect(refusal(() => parseProblem(text)).message).toContain(message);
});

test("links are followed only where numbers may stand", () => {
  const parameters = { file: 1, v: { file: "1\n2" }, A: { file: "1,2\n3,4" } };
  const problem = {
    operator: { type: "formula", expressions: ["x"], parameters, where: { file: "x" } },
    set: { type: "product", sets: [{ type: "box", lower: { file: "none,0" }, upper: [1, 1] }] },
    start: { file: "%%MatrixMarket matrix coordinate real general\n2 1 1\n2 1 7" },
  };
  followLinks(problem, (link) => link.read(link.file).value);
  expect(parameters).toEqual({
    file: 1,
    v: Float64Array.of(1, 2),
    A: { shape: [2, 2], data: Float64Array.of(1, 2, 3, 4) },
  });
  expect(problem.operator.where).toEqual({ file: "x" });
  expect([problem.set.sets[0].lower, problem.start]).toEqual([Float64Array.of(-Infinity, 0), Float64Array.of(0, 7)]);
});

describe("the JSON Schema", () => {
  const shipped = JSON.parse(readFileSync("schema/problem.schema.json", "utf8"));
  const accepts = new Ajv().compile(shipped);

  test("is current (npm run schema writes it)", () => expect(shipped).toEqual(problemSchema()));

  test("accepts the saved files and the examples", () => {
    for (const text of [...saved, ...textsIn("test/fixtures/version-1-models"), ...indexed, ...textsIn("examples")])
      expect(accepts(JSON.parse(text)), text).toBe(true);
  });

  test.each([
    { strat: [0] },
    { version: 2 },
    { start: [null] },
    { set: b.simplex(1, -1) },
    { set: { type: "custom", dimension: 1 } },
  ])("refuses %j", (part) => expect(accepts({ ...line, ...part })).toBe(false));

  test.each([
    { minimise: "z" },
    { variables: {} },
    { variables: { z: { shape: new Array(9).fill(1) } } },
    { variables: { z: { start: null } } },
    { players: { one: { controls: ["z"] } } },
    { labels: { side: ["a", "a"] } },
    { set: b.reals(1) },
  ])("refuses a model with %j", (part) => {
    const model = { variables: { z: {} }, minimize: "z^2" };
    expect([accepts(model), accepts({ ...model, ...part })]).toEqual([true, false]);
  });
});
