import { expect, test } from "vitest";
import * as b from "../../src/problem/builders.js";
import { planChanges, planSingleChange } from "../../src/problem/changes/changes.js";
import { resolveTarget } from "../../src/problem/changes/paths.js";
import type { Target } from "../../src/problem/changes/targets.js";
import { checkProblem } from "../../src/problem/validation/validate.js";
import { refusal } from "../support/refusal.js";

const [first, second] = [
  [1, 2, 3],
  [4, 5, 6],
];
const sparse = { shape: [1, 3] as [number, number], data: [7, 8], indices: [2, 0], indptr: [0, 2] };
const fresh = () =>
  checkProblem({
    operator: b.subdifferential(
      b.formula(["x"], { parameters: { tax: 9, cost: first } }),
      [first, second],
      b.box([-1, -2], [1, 2]),
    ),
    set: b.product(b.simplex(1, 4), b.boxSection([1, 1], { lower: [0, 0], max: 5 })),
    constraints: { matrix: sparse, upper: [3] },
  });

function valuesOf(target: Target): number[] {
  const values = new Float64Array(target.length);
  target.read(values);
  return [...values];
}

test.each<[string, number[]]>([
  ["operator.matrix", [...first, ...second]],
  ["operator.matrix[1]", second],
  ["operator.matrix[1][2]", [6]],
  ["operator.matrix.data[3]", [4]],
  ["operator.offset", [0, 0]],
  ["operator.over.upper[1]", [2]],
  ["operator.base.parameters.tax", [9]],
  ["operator.base.parameters.cost[2]", [3]],
  ["set.sets[0].total", [4]],
  ["set.sets[1].min", [-Infinity]],
  ["set.sets[1].upper", [Infinity, Infinity]],
  ["constraints.matrix", [7, 8]],
  ["constraints.lower", [-Infinity]],
  ["start[2]", [0]],
])("%s is read and written in place", (path, values) => {
  const problem = fresh();
  const target = resolveTarget(problem, path);
  expect(valuesOf(target)).toEqual(values);
  target.write(Float64Array.of(9, 9, ...values.map(() => 0.5)), 2);
  target.check();
  expect(valuesOf(resolveTarget(problem, path))).toEqual(values.map(() => 0.5));
});

test.each([
  ["operator.ofset", 'Did you mean "offset"?'],
  ["operator.base.parameters.tx", 'Did you mean "tax"?'],
  ["operator.base.parameters.constructor", "expected one of tax, cost"],
  ["operator.matrix[2]", "expected an index from [0] to [1]"],
  ["operator.matrix.shape", "expected data"],
  ["constraints.matrix[0][0]", "constraints.matrix.data"],
  ["set.sets[0].dimension", "expected total"],
  ["set.sets[0].total[0]", "the end of the path"],
  ["set", "found nothing after set"],
  ["start[-1]", "an index"],
])("the path %s is refused", (path, message) => {
  expect(refusal(() => resolveTarget(fresh(), path))).toMatchObject({
    path,
    message: expect.stringContaining(message),
  });
});

test.each<[string, unknown, string]>([
  ["operator.offset", [0, NaN], "operator.offset[1]"],
  ["operator.matrix[1]", [0, null, 0], "operator.matrix[1][1]"],
  ["constraints.matrix", [0, Infinity], "constraints.matrix.data[1]"],
  ["operator.base.parameters.tax", NaN, "operator.base.parameters.tax"],
  ["operator.over.upper[0]", null, "operator.over.upper[0]"],
  ["set.sets[0].total", -1, "set.sets[0].total"],
  ["set.sets[1].lower", [3, 3], "set.sets[1].max"],
  ["set.sets[1].weights[1]", NaN, "set.sets[1].weights[1]"],
  ["constraints.lower", 4, "constraints.lower[0]"],
])("%s = %j makes no valid problem", (path, value, fault) => {
  const [{ target, values }] = planSingleChange(fresh(), { [path]: value });
  target.write(values, 0);
  expect(refusal(target.check).path).toBe(fault);
});

test("a batch keeps a Float64Array, converts null, and writes the more specific last", () => {
  const start = new Float64Array(6);
  const { count, columns } = planChanges(fresh(), {
    "start[1]": [1, null],
    start,
    "set.sets[1].max": [null, 2],
    unset: undefined,
  });
  expect(count).toBe(2);
  expect(columns[0].values).toBe(start);
  expect(columns.slice(1).map(({ target, values }) => [target.path, ...values])).toEqual([
    ["set.sets[1].max", Infinity, 2],
    ["start[1]", 1, NaN],
  ]);
  expect(planChanges(fresh(), { start: [] }).count).toBe(0);
});

test.each<[unknown, RegExp]>([
  [{}, /no change/],
  [[], /^changes/],
  [{ start: [1, 2] }, /expected 3 for each instance/],
  [{ start: first, "set.sets[0].total": [1, 2] }, /since start has 1 instance/],
  [{ start: [first] }, /flat array/],
  [{ "operator.matrix[0][1]": [1], "operator.matrix.data[1]": [2] }, /same numbers/],
])("the batch %j is refused", (changes, message) => {
  expect(refusal(() => planChanges(fresh(), changes)).message).toMatch(message);
});

test("a single change takes a matrix in any form of the same shape and pattern", () => {
  const [problem, cache] = [fresh(), new Map<string, Target>()];
  const values = (changes: object) => [...planSingleChange(problem, changes, cache)[0].values];
  const flat = [...second, ...first];
  for (const matrix of [[second, first], flat, { shape: [2, 3], data: flat }]) {
    expect(values({ "operator.matrix": matrix })).toEqual(flat);
  }
  expect(values({ "constraints.matrix": { ...sparse, data: [1, 2] } })).toEqual([1, 2]);
  expect(refusal(() => values({ "constraints.matrix": { ...sparse, indices: [0, 2] } })).message).toMatch(/pattern/);
  expect(refusal(() => values({ start: flat })).message).toBe("start: found 6 values, expected 3");
  expect([...cache.keys()]).toEqual(["operator.matrix", "constraints.matrix", "start"]);
  expect([planSingleChange(problem, undefined), planSingleChange(problem, {})]).toEqual([[], []]);
});

test("many columns list no parameter twice, and check their block once", () => {
  const operator = { type: "formula", parameters: { a: 1, b: 2 }, expressions: ["x - a - b"] };
  const problem = checkProblem({ operator, set: { type: "ball", center: [0, 0], radius: 1 } });
  problem.operator.parameters.keys = () => expect.unreachable("a path is followed without listing the names");
  const changes = { "operator.parameters.b": [1], "set.center[0]": [1], "set.center[1]": [NaN] };
  const { columns } = planChanges(problem, changes);
  for (const { target, values } of columns) target.write(values, 0);
  const [first, second] = columns.filter(({ target }) => target.block);
  expect(() => first.target.check()).toThrow("set.center[1]");
  expect(() => second.target.check()).not.toThrow();
});
