// Formulas in a variable's fields, and prices in formulas.
import { describe, expect, it } from "vitest";
import { differentiate } from "../../src/graph/derivative.js";
import { formula, type Model, prepare, reals, solve, solveBatch } from "../../src/index.js";
import { compileModel } from "../../src/model/input.js";
import { checkModel } from "../../src/model/validation/validate.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose } from "../support/arithmetic.js";
import { jacobian } from "../support/graph-evaluator.js";
import { refusal } from "../support/refusal.js";

describe.each([
  ["an affine model", "A @ v - [10, 10]"],
  ["a curved one", "v + v^3 / 100 - 20"],
])("formulas as bounds, in %s", (_, condition) => {
  const model = {
    // biome-ignore format: a matrix reads best on one line
    parameters: { A: [[1, 0], [0, 1]], floor: 1, cap: [3, 4] },
    variables: { v: { shape: [2], lower: "log(floor)", upper: "room" } },
    where: { room: "2 * cap" },
    conditions: { v: condition },
  };

  it("follow changes, and come back", () => {
    const solver = prepare(model);
    expectClose(solver.solve({ "parameters.cap[1]": 1 }).x, [6, 2], 1e-8);
    expect(refusal(() => solver.solve({ "parameters.cap": [1, -1] })).message).toBe(
      "variables.v.lower[1]: found 0, expected at most variables.v.upper[1], which is -2",
    );
    expect(refusal(() => solver.solve({ "variables.v.upper": 1 })).message).toContain("found a formula");
    expectClose(solver.solve().x, [6, 8], 1e-8);
  });

  it.each(BACKENDS)("make an instance invalid if they cross or are NaN, on %s", (backend) => {
    const changes = { "parameters.cap[0]": [1, -1, 2, 2], "parameters.floor": [1, 1, -1, 1] };
    const { status, x, unsolved } = solveBatch(model, changes, { backend });
    expect(status).toEqual(["solved", "invalid", "invalid", "solved"]);
    expectClose(x, [2, 8, NaN, NaN, NaN, NaN, 4, 8], 1e-8);
    expect(unsolved[1].message).toMatch(/^variables\.v\.lower\[0]: found NaN/);
  });
});

it("a start that is a formula follows its parameter, unless it is replaced", () => {
  const model = { parameters: { guess: 2 }, variables: { v: { start: "-guess" } }, conditions: { v: "v^3 - 9 * v" } };
  const solver = prepare(model, { maxIterations: 0 });
  const starts = [{}, { "parameters.guess": 5 }, { start: [7] }, { "variables.v.start": 8 }, {}];
  expect(starts.map((changes) => solver.solve(changes).x[0])).toEqual([-2, -5, 7, 8, -2]);
  expect(solve({ ...model, start: [1] }, { maxIterations: 0 }).x[0]).toBe(1);
});

describe("only", () => {
  const parameters = { base: [2, 0, 8] };
  const v = { shape: [3], lower: "base / base / 10", start: "base / base", only: "base > 0" };
  // biome-ignore format: a case a line
  const models: [string, Partial<Model>][] = [
    ["a condition", { conditions: { v: "log(v / base)" } }],
    ["a condition that moves entries", { conditions: { v: "(v / base)[::-1][::-1] - 1 + sqrt(v[::-1])[::-1] - sqrt(base)" } }],
    ["an objective", { maximize: "sum(2 * sqrt(base) * sqrt(v) - v)" }],
    ["a player", { players: { one: { controls: ["v"], maximize: "2 * sqrt(base[::-1]) @ sqrt(v[::-1]) - sum(v)" } } }],
    ["a family", { players: { all: { each: 3, controls: ["v"], maximize: "2 * sqrt(base) * sum(sqrt(v)) - v" } } }],
    ["equations", { equations: { all: "sum(v) == sum(base)", roots: "sum(sqrt(v) * [1, 1, 0]) == sqrt(base[0])" } }],
  ];

  it.each(models)("fixes entries at 0 under %s, with finite derivatives", (_, part) => {
    const model = { parameters, variables: { v }, ...part };
    const solver = prepare(model);
    expectClose(solver.solve().x, [2, 0, 8], 1e-6);
    expectClose(solver.solve({ "parameters.base": [3, 0, 1] }).x, [3, 0, 1], 1e-6);
    const { operator } = compileModel(checkModel(model));
    if (operator.type !== "graph") return expect.unreachable();
    const slopes = jacobian(operator.graph, differentiate(operator.graph, operator.pieces, 3), [1, 0, 1]);
    expect(slopes.flat().every(Number.isFinite)).toBe(true);
  });

  it.each(models.slice(0, -1))("follows a change under %s", (_, part) => {
    const batch = solveBatch({ parameters, variables: { v }, ...part }, { "parameters.base": [0, 5, 1, 1, 2, 3] });
    expect(batch.status).toEqual(["solved", "solved"]);
    expectClose(batch.x, [0, 5, 1, 1, 2, 3], 1e-6);
  });

  it("cannot change what the equations were counted for", () => {
    const model = { parameters, variables: { v }, ...models.at(-1)[1] };
    expect(refusal(() => prepare(model).solve({ "parameters.base[1]": 1 })).message).toMatch(
      /^variables\.v\.only\[1]: found that a change adds this entry/,
    );
    const { status } = solveBatch(model, { "parameters.base": [1, 0, 1, 1, 1, 1, 1, 0, 0, 2, 0, 1] });
    expect(status).toEqual(["solved", "invalid", "invalid", "solved"]);
  });

  it("may be numbers, and wins over fixed", () => {
    const variables = { v: { shape: [3], only: [1, 0, 1], fixed: [null, 5, 6] } };
    const solver = prepare({ variables, conditions: { v: "v - 1" } });
    expectClose(solver.solve().x, [1, 0, 6], 1e-9);
    expectClose(solver.solve({ "variables.v.only": [0, 1, 1], "variables.v.fixed[2]": 7 }).x, [0, 5, 7], 1e-9);
  });
});

describe("priceOf", () => {
  const bowl = { variables: { v: { shape: [2] } }, minimize: "sum((v - [5, 1])^2) / 2" };

  it.each([
    ["v <= 3", [2, 0]],
    ["-v >= -3", [2, 0]],
    ["v == 3", [2, -2]],
    ["v^3 <= 27", [2 / 27, 0]],
  ])("of %s is the result's price, whether it is shown or read", (limit, price) => {
    const constraints = { slack: "sum(v) <= 99", "the limit": limit };
    const where = { rent: "priceOf('the limit')", first: "rent[0] + priceOf(slack)" };
    const reading = { variables: { ...bowl.variables, copy: { shape: [2] } }, conditions: { copy: "copy - rent" } };
    for (const more of [{}, reading]) {
      const { named, prices } = solve<Model["variables"], string>({ ...bowl, constraints, where, ...more });
      expectClose(prices["the limit"], price, 1e-7);
      expectClose([...named.rent, named.first], [...price, price[0]], 1e-7);
      expectClose(named.copy ?? price, price, 1e-7);
    }
  });

  it("leaves a constraint as rows if it is only shown", () => {
    const model = { ...bowl, constraints: { cap: "v <= 3" }, where: { rent: "priceOf(cap)" } };
    expect(compileModel(checkModel(model)).constraints.matrix.rows).toBe(2);
  });

  it("is taken as given, in an objective, a constraint and an equation", () => {
    const { named, prices, objective } = solve({
      variables: { used: {}, spent: {} },
      maximize: "10 * used - used^2 / 2 - priceOf(cap) * used + spent",
      constraints: { budget: "spent <= 4 * priceOf(cap)", cap: "used <= 4" },
    });
    expectClose([named.used, prices.cap, named.spent, prices.budget, objective], [4, 3, 12, 1, 32], 1e-7);
    const taxed = solve({
      variables: { used: {}, tax: {} },
      conditions: { used: "used - 10 + tax" },
      constraints: { cap: "used <= 4" },
      equations: { half: "tax == 2 * priceOf(cap)" },
    });
    expectClose(taxed.x, [4, 4], 1e-7);
  });

  it("has no meaning in a formula operator", () => {
    const problem = { operator: formula(["priceOf(x)"]), set: reals(1) };
    expect(refusal(() => solve(problem)).message).toContain("outside a model");
  });
});

// biome-ignore format: a case a line
it.each([
  [{ upper: "1 + twice" }, {}, /^variables\.v\.upper: column 5: found "twice", which depends on the variables/],
  [{ start: "priceOf(cap)" }, {}, /^variables\.v\.start: column 9: found a price/],
  [{ only: "v > 0" }, {}, /^variables\.v\.only: column 1: found "v"/],
  [{ upper: "[1, 2, 3]" }, {}, /^variables\.v\.upper: column 1: found a vector of length 3/],
  [{ upper: "1 < 2" }, {}, /^variables\.v\.upper: column 3: found the comparison/],
  [{ lower: "[0, 2]", upper: 1 }, {}, /^variables\.v\.lower\[1]: found 2, expected at most/],
  [{ start: "0 / [1, 0]" }, {}, /^variables\.v\.start\[1]: found NaN/],
  [{ fixed: "1" }, {}, /^variables\.v\.fixed: .*a formula may be the whole of "lower"/],
  [{ only: "1", set: reals(2) }, {}, /^variables\.v\.only: found "only" beside a "set"/],
  [{}, { minimize: "priceOf(cpa)" }, /^minimize: column 9: unknown constraint "cpa".*Did you mean "cap"/],
  [{}, { minimize: "priceOf(1)" }, /^minimize: column 9: .*the name of a constraint/],
  [{}, { minimize: "cap" }, /priceOf\(cap\)/],
  [{}, { constraints: { cap: "v <= priceOf(cap)" } }, /^constraints\.cap: column 14: .*depend on its own/],
  [{}, { where: { rent: "priceOf(cap)" }, constraints: { cap: "v <= rent" }, minimize: "sum(rent)" }, /rent → constraints\.cap → rent/],
])("refuses %j %j", (fields, more, message) => {
  const model = { variables: { v: { shape: [2], ...fields } }, where: { twice: "2 * v" }, minimize: "v @ v" };
  expect(refusal(() => solve({ ...model, constraints: { cap: "v <= 1" }, ...more })).message).toMatch(message);
});
