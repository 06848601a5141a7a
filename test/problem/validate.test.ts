import { describe, expect, test } from "vitest";
import { nearestName } from "../../src/base/nearest.js";
import * as b from "../../src/problem/builders.js";
import type { CheckedFormula } from "../../src/problem/checked.js";
import { checkOptions } from "../../src/problem/options.js";
import type { ConvexSet } from "../../src/problem/types.js";
import { checkSet } from "../../src/problem/validation/sets.js";
import { checkProblem } from "../../src/problem/validation/validate.js";
import { refusal } from "../support/refusal.js";

const f64 = (...values: number[]) => Float64Array.from(values);
const row = [1, 0];
const rows = [row, [0, 1]];
const base = b.affine(rows, [-1, 0]);
const small = { operator: base, set: b.simplex(2) };
const withMatrix = (matrix: unknown) => ({ operator: { ...base, matrix } });
const sparse = { shape: [2, 2], data: [1, 2, 3], indices: [1, 1, 0], indptr: [0, 2, 3] };
const over = (set: ConvexSet) => ({ operator: b.family(base, rows, set) });
const nothing = () => {};

describe("a valid problem", () => {
  test("keeps the bounds of thousands of small boxes apart", () => {
    const sides = Array.from({ length: 3000 }, (_, i) => new Array<number>(1 + (i % 19)).fill(i));
    const set = b.product(
      sides.map((lower, i) =>
        b.box(
          lower,
          lower.map(() => i + 0.5),
        ),
      ),
    );
    const sets = sides.map((lower, i) => ({ lower: f64(...lower), upper: f64(...lower).fill(i + 0.5) }));
    expect(checkSet(set, "set")).toMatchObject({ sets });
  });

  test("is copied, with its defaults", () => {
    const offset = f64(1, 2);
    const checked = checkProblem({
      $schema: "schema.json",
      operator: b.subdifferential(b.affine(rows, offset), [[3, 4]], { type: "simplex", dimension: 1 }),
      set: { type: "boxSection", weights: [1, 2], lower: [null, 0], max: 3, radius: undefined },
      constraints: { matrix: sparse, upper: [null, 1] },
      start: undefined,
    });
    offset[0] = 9;
    expect(checked).toEqual({
      startMultipliers: f64(0, 0),
      operator: {
        type: "subdifferential",
        base: { type: "affine", matrix: { rows: 2, columns: 2, data: f64(1, 0, 0, 1) }, offset: f64(1, 2) },
        matrix: { rows: 1, columns: 2, data: f64(3, 4) },
        offset: f64(0),
        over: { type: "simplex", dimension: 1, total: 1 },
      },
      set: {
        type: "boxSection",
        dimension: 2,
        weights: f64(1, 2),
        lower: f64(-Infinity, 0),
        upper: f64(Infinity, Infinity),
        min: -Infinity,
        max: 3,
      },
      constraints: {
        matrix: {
          rows: 2,
          columns: 2,
          data: f64(1, 2, 3),
          indices: Int32Array.of(1, 1, 0),
          indptr: Int32Array.of(0, 2, 3),
        },
        lower: f64(-Infinity, -Infinity),
        upper: f64(Infinity, 1),
      },
      start: f64(0, 0),
    });
  });

  test("shares no block with its input, nor between two uses of one block", () => {
    const block = b.simplex(1);
    const { sets } = checkSet(b.product(block, block), "set") as { sets: unknown[] };
    expect(new Set([block, ...sets]).size).toBe(3);
  });

  test("may have constraints with no rows", () => {
    expect(checkProblem({ ...small, constraints: { matrix: [], upper: [] } }).constraints).toBeUndefined();
  });

  test("may give a parameter any name", () => {
    const parameters = JSON.parse('{ "__proto__": 1, "constructor": [2, 3], "length": [[4]] }');
    const { operator } = checkProblem({ ...small, operator: b.formula(["x"], { parameters }) });
    expect([...(operator as CheckedFormula).parameters]).toEqual([
      ["__proto__", f64(1)],
      ["constructor", f64(2, 3)],
      ["length", { rows: 1, columns: 1, data: f64(4) }],
    ]);
  });

  test.each<ConvexSet>([
    b.simplex(2, 0),
    b.ball([1, 1], 0),
    b.l1Ball(2, 0),
    b.secondOrderCone(2, 0),
    b.boxSection([0, 0], { min: 0, max: 0 }),
    b.boxSection([1, 1], { upper: [0.1, 0.7], min: 0.8 }),
  ])("may have the degenerate set %j", (set) => {
    expect(checkSet(set, "set").dimension).toBe(2);
  });

  test.each<[ConvexSet, boolean]>([
    [b.boxSection([1, 2], { lower: [0, 0], max: 1 }), true],
    [b.boxSection([1, 2], { lower: [0, 0], min: 1 }), false],
    [b.boxSection([1, -2], { lower: [0, 0], min: 0, max: 1 }), false],
    [b.boxSection([1, 0], { lower: [0, 0], max: 1 }), false],
    [b.boxSection([1, 1], { lower: [0, null], upper: [1, null], min: 0, max: 1 }), true],
  ])("knows whether %j is bounded", (set, bounded) => {
    const check = () => checkProblem({ ...small, ...over(set) });
    if (bounded) expect(check().operator.type).toBe("family");
    else expect(refusal(check).path).toBe("operator.over");
  });
});

test.each<[object, string]>([
  [{ strat: [0, 0] }, 'Did you mean "start"?'],
  [{ version: 2, novelty: 1 }, "version: found 2, expected 1. This format is newer"],
  [{ set: undefined }, "set: found nothing, expected an object"],
  [{ set: { type: "Simplex", dimension: 2 } }, 'Did you mean "simplex"?'],
  [{ set: { type: "constructor" } }, 'set.type: found "constructor"'],
  [{ set: { type: "ball", center: row } }, "set.radius: found nothing"],
  [{ set: { type: "box", lower: row, upper: undefined } }, "set.upper: found nothing"],
  [{ set: b.orthant(1e12) }, "set.dimension: found 1000000000000, expected a whole number from 1 to 16777216"],
  [{ set: b.simplex(2, Infinity) }, "set.total: found Infinity, expected a finite number that is 0 or more"],
  [{ set: b.product(b.simplex(1), b.simplex(1, -1)) }, "set.sets[1].total: found -1"],
  [{ set: b.product() }, "set.sets: found an empty array"],
  [{ set: b.box([0, 0], [1, -1]) }, "set.lower[1]: found 0, expected at most set.upper[1], which is -1"],
  [{ set: b.box([Infinity, 0], [null, 1]) }, "set.lower[0]: found Infinity"],
  [{ set: b.box([0, 0], [1, NaN]) }, "set.upper[1]: found NaN"],
  [{ set: b.boxSection([1, 1], { upper: [1, 1], min: 3 }) }, "set.min: found 3, expected at most 2"],
  [
    { set: b.boxSection([1, -1], { lower: [0, 0], upper: [1, 1], max: -2 }) },
    "set.max: found -2, expected at least -1",
  ],
  [{ set: b.boxSection([1, 1], { min: 2, max: 1 }) }, "set.min: found 2, expected at most set.max"],
  [{ start: [1] }, "start: found 1 value, expected 2"],
  [{ start: [1, "2"] }, 'start[1]: found "2", expected a finite number'],
  [{ start: f64(1, NaN) }, "start[1]: found NaN"],
  [{ variables: ["a", "a"] }, 'variables[1]: found "a" as in variables[0]'],
  [{ variables: ["a"] }, "variables: found an array of 1 item, expected 2 names"],
  [{ constraints: { matrix: [row], lower: [2], upper: [1] } }, "constraints.lower[0]: found 2"],
  [withMatrix([row, [1]]), "operator.matrix[1]: found 1 value, expected 2"],
  [withMatrix([row, [1, null]]), "operator.matrix[1][1]: found null"],
  [withMatrix([row]), "operator.matrix: found a 1 × 2 matrix, expected 2 × 2"],
  [withMatrix({ shape: [2, -2], data: [] }), "operator.matrix.shape[1]: found -2"],
  [
    withMatrix({ ...sparse, indices: [1, 2, 0] }),
    "operator.matrix.indices[1]: found 2, expected a whole number from 0 to 1",
  ],
  [withMatrix({ ...sparse, indptr: [0, 2, 2] }), "operator.matrix.indptr[2]: found 2, expected 3"],
  [withMatrix({ ...sparse, indptr: [0, 3, 2] }), "operator.matrix.indptr[2]: found 2, expected at least"],
  [withMatrix({ ...sparse, indptr: undefined }), "operator.matrix.indptr: found nothing"],
  [withMatrix({ file: "M.mtx" }), "operator.matrix: found a link to a file"],
  [over(b.box([0, 0], [1, null])), "operator.over.upper[1]: found no bound"],
  [over(b.product(b.simplex(1), b.customSet(1, nothing))), "operator.over.sets[1]: found a custom set"],
  [{ operator: { ...over(b.simplex(2)).operator, base: b.oracle(nothing) } }, 'operator.base.type: found "oracle"'],
  [{ operator: { type: "custom", evaluate: "x" } }, 'operator.evaluate: found "x", expected a function'],
  [{ operator: { ...b.formula(["x"]), parameters: new Map() } }, "operator.parameters: found an object of class Map"],
])("refusal %#", (change, message) => {
  const error = refusal(() => checkProblem({ ...small, ...change }));
  expect(error.message).toContain(message);
  expect(error.message.startsWith(`${error.path}: found `)).toBe(true);
});

describe("limits", () => {
  test("a product that holds itself", () => {
    const loop = b.product();
    loop.sets.push(loop);
    expect(refusal(() => checkSet(loop, "set")).message).toMatch(/inside one another/);
  });

  test("a product that doubles sixty times", () => {
    let set: ConvexSet = b.reals(1);
    for (let i = 0; i < 60; i++) set = b.product(set, set);
    expect(refusal(() => checkSet(set, "set")).message).toMatch(/more than 4194304/);
  });

  test("shared vectors and rows are counted before they are copied", () => {
    const long = new Float64Array(2 ** 20);
    expect(refusal(() => checkSet(b.product(Array(9000).fill(b.ball(long, 1))), "set")).message).toMatch(/variables/);
    const square = { operator: b.affine(Array(2 ** 20).fill(long), long), set: b.reals(2 ** 20) };
    expect(refusal(() => checkProblem(square)).message).toMatch(/stored entries/);
    const parameters = Object.fromEntries(Array.from({ length: 9000 }, (_, i) => [`p${i}`, long]));
    expect(refusal(() => checkProblem({ ...small, operator: b.formula(["x"], { parameters }) })).path).toBe(
      "operator.parameters",
    );
  });
});

describe("options", () => {
  test("have defaults", () => {
    const defaults = { method: "auto", backend: "wasm", tolerance: 1e-8, maxIterations: 100000, timeoutMs: Infinity };
    expect(checkOptions(undefined)).toEqual(defaults);
    const given = { tolerance: 0, maxIterations: Infinity, sigma: 0.5 };
    expect(checkOptions({ ...given, method: undefined })).toEqual({ ...defaults, ...given });
  });

  test.each(
    Object.entries({
      sigma: 1,
      gamma: 0,
      mu: Infinity,
      tolerance: NaN,
      maxIterations: 1.5,
      timeoutMs: -1,
      method: "newton",
      signal: {},
      tolerence: 1,
    }),
  )("refuse %s = %j", (name, value) => {
    expect(refusal(() => checkOptions({ [name]: value })).path).toBe(`options.${name}`);
  });
});

test("the nearest name is a near one", () => {
  const known = ["tolerance", "maxIterations", "mu"];
  const found = ["tolerence", "tol", "MAX_ITERATIONS", "um", "banana", "q"].map((name) => nearestName(name, known));
  expect(found).toEqual(["tolerance", "tolerance", "maxIterations", "mu", undefined, undefined]);
});

test("the builders of kinks choose the set that the selection ranges over", () => {
  expect(b.plusAbsoluteValues(base, rows).over).toEqual(b.box([-1, -1], [1, 1]));
  expect(b.plusMaximum(base, rows, row)).toEqual({
    type: "subdifferential",
    base,
    matrix: rows,
    offset: row,
    over: b.simplex(2),
  });
  expect(b.plusNorms(base, [row, row, row], undefined, [2, 1]).over).toEqual(
    b.product(b.ball([0, 0], 1), b.ball([0], 1)),
  );
});
