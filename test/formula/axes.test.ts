import { describe, expect, it } from "vitest";
import { formula, prepare, reals, solve, solveBatch } from "../../src/index.js";
import { expectClose, largest, range, sparse } from "../support/arithmetic.js";
import { indicesOf, type Kind, LABELS, RandomTensors } from "../support/random-tensors.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";

const CASES = 200;
const labels = { ...LABELS, road: ["a", "b", "c", "d"], coast: ["cork", "ayr"] };
// biome-ignore format: a parameter a line
const parameters = {
  T: { shape: ["good", "town", 2], data: range(12) },
  nested: [[[1, 2], [3, 4]], [[5, 6], [7, 8]]],
  v: { shape: ["town"], data: [1, 2, 3] },
  w: { shape: ["port"], data: [30, 10, 20] },
  dues: { shape: ["coast"], data: [300, 100] },
  trips: { shape: ["town", "town"], data: range(9) },
  S: { ...sparse([[0, 1, 0], [1, 0, 0]]), shape: ["good", "port"] },
  to: { shape: ["road"], of: "town", data: ["cork", "ayr", "cork", "bath"] },
  from: { shape: ["road"], of: "port", data: ["ayr", "ayr", "bath", "bath"] },
  next: { shape: ["town"], of: "town", data: ["bath", "cork", "ayr"] },
  long: range(5000),
};

function shown(text: string) {
  return solve({ labels, parameters, variables: { z: {} }, where: { it: text }, conditions: { z: "z" } }).named.it;
}

describe("many axes, and labels", () => {
  // biome-ignore format: a case a line
  it.each([
    ["nested.T[0]", [[1, 5], [3, 7]]],
    ["nested[0, :, [1, 0, 1]]", [[2, 4], [1, 3], [2, 4]]],
    ["nested[:, [0, 1], [1, 0]]", [[2, 3], [6, 7]]],
    ["sum(T[:, 1:], ['town', 'good'])", [24, 28]],
    ["max(T, 'town')", [[4, 5], [10, 11]]],
    ["transpose(T[:, :, 0], ['town', 'good'])['bath', 'tin']", 8],
    ["reshape(long[:6], ['good', 'town'])['tin', 'ayr']", 3],
    ["reshape(T, [2, -1])['tin', 0]", 6],
    ["v + w", [11, 22, 33]],
    ["w + v", [33, 11, 22]],
    ["v @ w", 140],
    ["S @ v", [1, 3]],
    ["S @ trips @ w", [80, 440]],
    ["v[['ayr', 'cork']] + dues", [101, 303]],
    ["v - v[::-1]", [-2, 0, 2]],
    ["v[['bath', 'cork', 'ayr']] - v", [1, 1, -2]],
    ["v[::-1] * 100 + v + w", [311, 222, 133]],
    ["v[next] - v", [1, 1, -2]],
    ["w[to]", [30, 10, 30, 20]],
    ["w[to]['b']", 10],
    ["[4, 5, 6][from]", [5, 5, 6, 6]],
    ["dues[to[:3]]", [300, 100, 300]],
    ["trips[from, to]", [2, 0, 5, 4]],
    ["v[next[to]]", [1, 2, 1, 3]],
    ["sumBy(1, to)", [1, 1, 2]],
    ["sumBy([1, 2, 4, 8], from)['bath']", 12],
    ["(from == to) + 2 * ('cork' == to)", [2, 1, 2, 1]],
  ])("%s", (text, value) => {
    expect(shown(text)).toEqual(value);
  });

  it.each([
    ["sum(trips, 'town')", /column 1: found the axis "town" for "sum", which may be 0 or 1/],
    ["sum(T, 'twon')", /Did you mean "town"/],
    ["sum(nested, 'town')", /none has labels/],
    ["sum(T, [0, -3])", /the axis 0 twice/],
    ["sum(T, 3)", /one from 0 to 2/],
    ["cumsum(T, [0, 1])", /2 axes for "cumsum"/],
    ["transpose(T, [1, 0])", /each of the 3 axes/],
    ["reshape(T, [5, -1])", /whole sizes with that product/],
    ["reshape(T, [-3, -4])", /whole sizes with that product/],
    ["reshape(T, ['year'])", /"year" in a shape/],
    ["1 + dues[to]", /column 9: unknown label "bath"/],
    ["[1, 2][to]", /labels of "town" on an axis of 2/],
    ["to == 'york'", /column 7: unknown label "york"/],
    ["sumBy(v, [0, 1, 0])", /a parameter "of" labels/],
    ["sumBy(v, to)", /first axis/],
    ["trips[to, [0, 1]]", /to pair/],
    ["T @ [nested[0], nested[0], nested[1]]", /first axes broadcast/],
    ["concat(T, nested)", /differ only in their first axis/],
    ["long[:, None, None] * long[:, None]", /column 21: found an array of 25000000 entries/],
    ["nested[0 * long[:, None], 0 * long]", /column 7: found an array of 25000000 entries/],
  ])("refuses %s", (text, message) => {
    expect(refusal(() => shown(text))).toMatchObject({ path: "where.it", message: expect.stringMatching(message) });
  });

  it("refuses lists that are ragged, too deep or too large, before they are copied", () => {
    const endless = [];
    endless.push(endless);
    const vast = range(3).reduce<unknown[]>((inner) => new Array(1000).fill(inner), [0]);
    const faultOf = (p) => refusal(() => solve({ parameters: { p }, variables: { z: {} }, minimize: "z^2" })).message;
    expect(faultOf([[[1, 2]], [[3]]])).toBe("parameters.p[1][0]: found 1 value, expected 2");
    expect(faultOf([[[1, 2]], [[3, null]]])).toMatch(/^parameters\.p\[1]\[0]\[1]: found null/);
    expect(faultOf(endless)).toMatch(/over 8 axes/);
    expect(faultOf(vast)).toMatch(/1000000000 numbers/);
    expect(faultOf({ shape: [1000, 1000, 1000], data: [] })).toMatch(/1000 × 1000 × 1000 array/);
  });

  it("serves a formula operator, and its changes", () => {
    for (const T of [parameters.nested, { shape: [2, 2, 2], data: parameters.nested.flat(2) }]) {
      const solver = prepare({ operator: formula(["x - sum(T, [1, 2])"], { parameters: { T } }), set: reals(2) });
      expectClose(solver.solve().x, [10, 26], 1e-9);
      const changes = { "operator.parameters.T[1][0][1]": 9, "operator.parameters.T[1]": parameters.nested[0] };
      expectClose(solver.solve(changes).x, [10, 17], 1e-9);
    }
  });
});

describe("a model's arrays", () => {
  const model = {
    labels,
    parameters,
    variables: { X: { shape: ["ware", "port", 2], upper: { shape: ["town", 1], data: [9, 9, 5] } } },
    conditions: { X: "X - T" },
  };
  const tin = (changes) => prepare(model).solve(changes).named.X[0].flat();

  // biome-ignore format: a case a line
  it.each([
    [{}, [5, 5, 6, 7, 8, 9]],
    [{ "parameters.T[tin,ayr,1]": 0 }, [5, 5, 6, 0, 8, 9]],
    [{ "parameters.T[tin][ayr]": [1, 2], "parameters.T[1]": [[0, 0], [3, 3], [4, 4]] }, [4, 4, 1, 2, 3, 3]],
    [{ "parameters.T": { shape: ["ware", "port", 2], data: range(12) } }, [0, 1, 2, 3, 4, 5]],
    [{ "parameters.T[tin]": { shape: ["port", 2], data: range(6) } }, [0, 1, 2, 3, 4, 5]],
    [{ "variables.X.upper": { shape: ["town", 1], data: [1, 2, 3] } }, [3, 3, 1, 1, 2, 2]],
    [{ "variables.X.upper[tin,cork]": 1 }, [1, 1, 6, 7, 8, 9]],
  ])("take the change %j", (changes, expected) => {
    expectClose(tin(changes), expected, 1e-9);
  });

  it.each([
    [{ "parameters.T[tin,york,0]": 1 }, /found "york", expected an index from \[0] to \[2]/],
    [{ "parameters.T[0,0,0]": NaN }, /^parameters\.T\[0]\[0]\[0]: found NaN/],
    [{ "parameters.T": { shape: [3, 2, 2], data: range(12) } }, /a change keeps the shape/],
    [{ "parameters.to": [0, 0, 0, 0] }, /serves as an index/],
  ])("refuse the change %j", (changes, message) => {
    expect(refusal(() => tin(changes)).message).toMatch(message);
  });

  it("take a batch's plain values in the variable's own order", () => {
    const { x } = solveBatch(model, { "variables.X.upper": [1, 2, 3] });
    expectClose(x.subarray(0, 6), [1, 1, 2, 2, 3, 3], 1e-9);
  });
});

it("random texts have their twins' values, whatever the order of their labels", () => {
  for (const seed of range(CASES)) {
    const random = new Seeded(seed);
    const kinds = range(seed % 5).map(() => random.pick<Kind>(["town", "good", 4]));
    const tensors = new RandomTensors(random);
    const [{ text, at }, x] = [tensors.of(kinds, random.integer(1, 3)), random.vector(3)];
    const { value } = solve(
      {
        labels: LABELS,
        parameters: tensors.parameters,
        variables: { x: { shape: ["town"], start: x }, it: { shape: kinds } },
        conditions: { x: "x", it: text },
      },
      { maxIterations: 0 },
    );
    const expected = indicesOf(kinds).map((index) => at(index, x));
    expectClose(value.subarray(3), expected, 1e-11 * (1 + largest(expected)), `seed ${seed}: ${text}`);
  }
});
