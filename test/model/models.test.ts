import { describe, expect, expectTypeOf, it } from "vitest";
import { parseProblem, stringifyProblem } from "../../src/formats/index.js";
import { type Model, prepare, solve, solveBatch } from "../../src/index.js";
import { checkInput } from "../../src/model/input.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose, range, sparse } from "../support/arithmetic.js";
import { flat } from "../support/random-arrays.js";
import { refusal } from "../support/refusal.js";

const positive = { lower: 0 };

// biome-ignore format: a matrix reads best on one line
const HAULAGE = {
  labels: { mill: ["north", "south"], shop: ["ayr", "bath", "cork"] },
  parameters: { stock: [30, 50], need: { shape: ["shop"], data: [20, 25, 15] }, cost: { shape: ["mill", "shop"], data: [1, 2, 6, 4, 3, 2] } },
  variables: { load: { shape: ["mill", "shop"], lower: 0 } },
  where: { sent: "sum(load, 1)" },
  minimize: "sum(cost * load)",
  constraints: { stocked: "sent <= stock", served: "sum(load, 0) >= need" },
};

const CONSUMER = {
  parameters: { price: [1, 4], income: 12 },
  variables: { good: { shape: [2], lower: 0, start: 1 } },
  maximize: "log(good[0]) + 2 * log(good[1])",
  constraints: { budget: "price @ good <= income" },
};

function expectAnswer(result, expected: Record<string, unknown>): void {
  expect(result.status, result.message).toBe("solved");
  const found = { ...result.named, ...result.prices, objective: result.objective, value: [...result.value] };
  for (const [name, value] of Object.entries(expected)) expectClose(flat(found[name]), flat(value), 2e-6, name);
}

// biome-ignore format: a model reads best on few lines
const KNOWN: [string, Model, Record<string, unknown>][] = [
  ["a linear program", HAULAGE, { load: [[20, 10, 0], [0, 15, 15]], sent: [30, 30], stocked: [1, 0], served: [2, 3, 2], objective: 115 }],
  ["a consumer", CONSUMER, { good: [4, 2], budget: 0.25, value: [-0.25, -1] }],
  ["a curved limit from below", { variables: { a: { start: 2 }, b: { start: 2 } }, minimize: "a + 4 * b", constraints: { area: "log(a) + log(b) >= log(9)" } }, { a: 6, b: 1.5, area: 6, value: [1, 4] }],
  ["an equality's signed price", { variables: { z: {} }, maximize: "-(z - 1)^2", constraints: { pin: "z == 3" } }, { pin: -4, objective: -4 }],
  ["a shared curved limit", { variables: { a: positive, b: positive }, players: { one: { controls: ["a"], maximize: "3 * a" }, two: { controls: ["b"], maximize: "4 * b" } }, constraints: { smoke: "a^2 + b^2 <= 25" } }, { a: 3, b: 4, smoke: 0.5 }],
  ["each player's own limit", { variables: { a: {}, b: {} }, players: { one: { controls: ["a"], minimize: "(a - 5)^2", constraints: { mine: "2 * a + b <= 7" } }, two: { controls: ["b"], minimize: "(b - 5)^2", constraints: { yours: "b <= 1" } } } }, { a: 3, b: 1, mine: 2, yours: 8 }],
  ["a limit whose price a condition feels", { variables: { a: positive, b: positive }, conditions: { a: "a - 6", b: "b - 4" }, constraints: { cap: "a + b <= 6" } }, { a: 4, b: 2, cap: 2 }],
  ["a limit whose price an equation does not feel", { variables: { q: positive, p: {} }, players: { firm: { controls: ["q"], maximize: "p * q - q^2 / 2" } }, equations: { demand: "p == 12 - q" }, constraints: { cap: "3 * q + p <= 20" } }, { q: 4, p: 8, cap: 4 / 3 }],
  ["equations around fixed entries", { variables: { u: { shape: [5], fixed: [1, null, 5, null, 3] } }, equations: { mean: "2 * u[1::2] == u[:-1:2] + u[2::2]" } }, { u: [1, 3, 5, 4, 3] }],
  ["a set with labels", { labels: { move: ["up", "down"] }, variables: { p: { shape: ["move"], set: { type: "simplex", dimension: 2 } }, z: { upper: 2 } }, minimize: "p['up'] + p @ p - z" }, { p: [0.25, 0.75], z: 2 }],
  ["a sparse matrix", { parameters: { S: sparse([[1, 0, 1], [0, 2, 0]]) }, variables: { v: { shape: [3] } }, minimize: "v @ v", constraints: { meet: "S @ v == [4, 2]" } }, { v: [2, 1, 2], meet: [-4, -1] }],
  ["a running stock", { parameters: { due: [1, 5, 0] }, variables: { made: { shape: [3], lower: 0 } }, minimize: "sum(made^2)", constraints: { stock: "cumsum(made - due) >= 0" } }, { made: [3, 3, 0], stock: [0, 6, 0] }],
  ["a choice whose other side is NaN", { variables: { v: { shape: [2], start: 1 } }, minimize: "sum(if([1, 0], v * log(v), (v + 1)^2))" }, { v: [Math.exp(-1), -1] }],

  ["the least absolute deviations", { parameters: { y: [1, 2, 9] }, variables: { m: {} }, minimize: "sum(abs(y - m))" }, { m: 2, objective: 8 }],
  ["the least greatest deviation", { parameters: { y: [1, 2, 9] }, variables: { m: {} }, minimize: "max(abs(y - m))" }, { m: 5, objective: 4, value: [0] }],
  ["a kink around a curve", { variables: { z: { start: 1 } }, minimize: "3 * abs(z^2 - 4) + (z - 3)^2" }, { z: 2 }],
  ["the fairest share", { variables: { v: { shape: [3], lower: 0 } }, maximize: "min(v * [1, 2, 4])", constraints: { all: "sum(v) <= 7" } }, { v: [4, 2, 1], all: 4 / 7 }],
  ["the logarithm of a minimum", { variables: { a: positive, b: positive }, maximize: "log(min(a, 2 * b)) - a - b" }, { a: 2 / 3, b: 1 / 3 }],
  ["a squared hinge", { variables: { z: {} }, minimize: "max(0, 3 - z)^2 + z^2" }, { z: 1.5 }],
  ["a squared norm at its centre", { variables: { v: { shape: [2] } }, minimize: "norm(v - [1, 2])^2 + abs(v[0] - 1)^2" }, { v: [1, 2] }],
  ["norms of columns", { parameters: { Y: [[3, 0.3], [4, 0.4]] }, variables: { M: { shape: [2, 2] } }, minimize: "sum((M - Y)^2) / 2 + sum(norm(M, 0))" }, { M: [[2.4, 0], [3.2, 0]] }],
  ["maxima of rows", { parameters: { Y: [[5, 5, 0], [1, 4, 1]] }, variables: { M: { shape: [2, 3] } }, minimize: "sum((M - Y)^2) / 2 + [2, 1] @ max(M, axis=1)" }, { M: [[4, 4, 0], [1, 3, 1]] }],
  ["a norm as a limit", { variables: { v: { shape: [2] } }, maximize: "[3, 4] @ v", constraints: { reach: "norm(v) <= 10" } }, { v: [6, 8], reach: 5 }],
  ["norms of rows as limits", { variables: { M: { shape: [2, 2] } }, minimize: "sum((M - [[6, 8], [1, 0]])^2) / 2", constraints: { reach: "norm(M, 1) <= 5" } }, { M: [[3, 4], [1, 0]], reach: [5, 0] }],
  ["a kink in a limit that is slack", { variables: { v: { shape: [2] } }, minimize: "sum((v - [1, 0])^2)", constraints: { size: "max(abs(v)) <= 2" } }, { v: [1, 0], size: 0 }],
  ["a kink in an equality", { variables: { a: { start: 1 }, b: {} }, minimize: "a^2 + (b + 1)^2", constraints: { vee: "b == abs(a)" } }, { a: 0, b: 0, vee: -2 }],
  ["a kink weighed by a price", { variables: { q: positive, p: { start: 1 } }, players: { firm: { controls: ["q"], maximize: "p * min(q, 2) - q" } }, conditions: { p: "p + q - 7" } }, { q: 2, p: 5 }],
  ["a loss that is chosen", { parameters: { y: [0, 0.5, 10] }, variables: { m: {} }, where: { r: "y - m" }, minimize: "sum(if(abs(r) < 1, r^2 / 2, abs(r) - 0.5))" }, { m: 0.75 }],
];

describe.each(BACKENDS)("on %s", (backend) => {
  it.each(KNOWN)("%s", (_, model, expected) => expectAnswer(solve(model, { backend }), expected));
});

describe("a compiled model", () => {
  it("has its affine constraints as rows, kinks in them too", () => {
    const { set, constraints } = checkInput(HAULAGE);
    expect([set.dimension, constraints.matrix.rows, [...constraints.upper.slice(0, 2)]]).toEqual([6, 5, [30, 50]]);
    const budget = checkInput({
      variables: { v: { shape: [4] } },
      minimize: "sum(v)",
      constraints: { size: "sum(abs(v)) <= 1" },
    });
    expect([budget.set.dimension, budget.constraints.matrix.rows]).toEqual([8, 9]);
  });

  it("shows only its own unknowns, and names the constraints that conflict", () => {
    const lengths = new Set();
    const model = {
      variables: { v: { shape: [2] } },
      minimize: "norm(v)",
      constraints: { loose: "v @ v <= 99", low: "v >= [1, 3]", high: "v[1] <= 2" },
    };
    const { status, x, multipliers, certificate, message } = solve(model, {
      onIteration: ({ x }) => lengths.add(x.length),
    });
    expect([status, x.length, multipliers.length, [...lengths]]).toEqual(["infeasible", 2, 4, [2]]);
    expectClose(certificate, [0, 0, -1, 1], 1e-6);
    expect(message).toContain("low[1], high");
  });

  it("returns what `outputs` lists", () => {
    const { named, prices } = solve(HAULAGE, { outputs: ["served", "sent"] });
    expect([Object.keys(named), Object.keys(prices)]).toEqual([["sent"], ["served"]]);
    expect(refusal(() => solve(HAULAGE, { outputs: ["send"] })).message).toMatch(
      /^options\.outputs\[0]: .*Did you mean "sent"/,
    );
  });

  it("has results whose types follow its shapes", () => {
    const { named } = solve({ variables: { a: {}, v: { shape: [1] } }, minimize: "(a - 1)^2 + (v[0] - a)^2" });
    expectTypeOf(named).toExtend<{ a: number; v: number[] }>();
    expect(named).toEqual({ a: expect.closeTo(1, 6), v: [expect.closeTo(1, 6)] });
  });

  it("is saved and read back", () => {
    const variables = { load: { ...HAULAGE.variables.load, upper: Infinity, fixed: Float64Array.of(NaN, 12, NaN) } };
    const model = { ...HAULAGE, variables, constraints: { served: HAULAGE.constraints.served } };
    const saved = parseProblem(stringifyProblem(model));
    expect(saved).toMatchObject({ version: 1, variables: { load: { upper: null, fixed: [null, 12, null] } } });
    expect(solve(saved)).toEqual(solve(model));
  });
});

describe("changes", () => {
  // biome-ignore format: a case a line
  it.each([
    [{ "parameters.need[bath]": 26 }, 118],
    [{ "parameters.cost[south,cork]": 3 }, 130],
    [{ "parameters.cost['south'][2]": 3 }, 130],
    [{ "parameters.cost[1]": [4, 3, 3] }, 130],
    [{ "parameters.cost": [[2, 4, 12], [8, 6, 4]] }, 230],
    [{ "parameters.need": { shape: ["shop"], data: [1, 1, 1] } }, 5],
    [{ "variables.load.upper": 15 }, 125],
    [{ "variables.load.upper": [[null], [10]], "variables.load.upper[south,bath]": null }, 140],
    [{ "variables.load.lower": [0, 0, 10] }, 175],
  ])("%j reaches the model, and is undone", (changes, objective) => {
    const solver = prepare(HAULAGE);
    expect(solver.solve(changes).objective).toBeCloseTo(objective, 5);
    expect(solver.solve()).toEqual(solve(HAULAGE));
  });

  it.each([
    [{ "parameters.need[bat]": 1 }, /Did you mean "bath"/],
    [{ "parameters.cost[north,3]": 1 }, /found "3", expected an index from \[0] to \[2]/],
    [{ "parameters.need": [1, NaN, 1] }, /^parameters\.need\[1]/],
    [
      { "variables.load.upper[1][2]": -1 },
      /^variables\.load\.lower\[1]\[2]: found 0, expected at most variables\.load\.upper/,
    ],
    [{ "operator.offset": 1 }, /parameters, variables, start/],
  ])("%j is refused", (changes, message) => {
    expect(refusal(() => prepare(HAULAGE).solve(changes)).message).toMatch(message);
  });

  it("reach fixed values and sets, and tell a label from an index", () => {
    const variables = {
      u: { shape: ["year"], fixed: [1, null] },
      p: { set: { type: "simplex", dimension: 1 } },
    } as const;
    const solver = prepare({ labels: { year: ["1", "2"] }, variables, minimize: "(u[1] - u[0] - p[0])^2" });
    expect(solver.solve({ "variables.u.fixed['1']": 4, "variables.p.set.total": 3 }).named.u[1]).toBeCloseTo(7, 7);
    expect(refusal(() => solver.solve({ "variables.u.fixed[1]": 4 })).message).toContain("both a label and the index");
    expect(refusal(() => solver.solve({ "variables.u.fixed[2]": 4 })).message).toContain(
      "keeps which entries are fixed",
    );
  });

  it("give a batch the lone solves' results, and NaN for what is invalid", () => {
    const [income, lower] = [
      [12, 6, NaN, 1, 24],
      [0, 1, 0, 1, 0],
    ];
    const batch = solveBatch(
      CONSUMER,
      { "parameters.income": income, "variables.good.lower": lower },
      { outputs: ["good", "budget"] },
    );
    expect(batch.status).toEqual(["solved", "solved", "invalid", "infeasible", "solved"]);
    expect([batch.objective[2], batch.prices.budget[2], batch.named.good[5]]).toEqual([NaN, NaN, NaN]);
    for (const k of [0, 1, 4]) {
      const { x, prices, objective } = prepare(CONSUMER).solve({
        "parameters.income": income[k],
        "variables.good.lower": lower[k],
      });
      const found = [...batch.named.good.slice(2 * k, 2 * k + 2), batch.prices.budget[k], batch.objective[k]];
      expectClose(found, [...x, prices.budget, objective], 1e-6);
    }
    expect(solveBatch(CONSUMER, { "parameters.income": [1] }).named).toEqual({});
  });

  it.each(["M @ z + q", "M @ z - q * t + 1"])("reach a batch of %s that is pivoted", (condition) => {
    const model = {
      parameters: {
        M: [
          [2, 1, 0],
          [-1, 3, 1],
          [0, 1, 4],
        ],
        q: [1, -2, 3],
        t: 1,
        unused: 0,
      },
      variables: { z: { shape: [3], lower: 0, fixed: [null, null, 0.5] } },
      conditions: { z: condition },
    };
    const count = 3000;
    const changes = {
      "parameters.q[0]": range(count).map((k) => 5 * Math.sin(k)),
      "parameters.t": range(count).map((k) => 4 * Math.cos(k)),
      "parameters.unused": range(count).map((k) => (k === 2999 ? NaN : 0)),
      "variables.z.upper[1]": range(count).map((k) => (k === 7 ? -1 : k % 3)),
    };
    const { x, unsolved } = solveBatch(model, changes);
    expect(unsolved.map(({ index }) => index)).toEqual([7, 2999]);
    const solver = prepare(model);
    for (const k of [0, 1, 2, 8, 1700, 2998]) {
      const own = Object.fromEntries(Object.entries(changes).map(([path, values]) => [path, values[k]]));
      expect(x.slice(3 * k, 3 * k + 3)).toEqual(solver.solve(own).x);
    }
  });

  it.each([
    [
      [
        [1, 2],
        [0, 1],
      ],
    ],
    [
      sparse([
        [1, 2],
        [0, 1],
      ]),
    ],
  ])("reach a parameter that is the constraints' whole matrix: %j", (A) => {
    const model = {
      parameters: { A, b: [4, 9] },
      variables: { v: { shape: [2], lower: 0 } },
      where: { used: "A @ v" },
      maximize: "v[0]",
      constraints: { room: "used <= b" },
    };
    const path = Array.isArray(A) ? "parameters.A[0][0]" : "parameters.A.data[1]";
    const { x, named, prices } = solveBatch(
      model,
      { [path]: [2, 8], "parameters.b[0]": [6, 4] },
      { outputs: ["used", "room"] },
    );
    expectClose([...x, ...named.used, ...prices.room], [3, 0, 0.5, 0, 6, 0, 4, 0, 0.5, 0, 0.125, 0], 1e-7);
    expect(prepare(model).solve({ [path]: 4 }).objective).toBeCloseTo(1, 7);
  });

  it("may turn the sign of a kink's weight", () => {
    const model = {
      parameters: { c: 1 },
      variables: { z: { start: 1 } },
      minimize: "(z - 1)^2",
      constraints: { size: "c * (abs(z) - 2) <= 0" },
    };
    expectClose(solveBatch(model, { "parameters.c": [1, -1, 2] }).x, [1, 2, 1], 1e-7);
    expectAnswer(prepare(model).solve({ "parameters.c": -2 }), { z: 2, size: 1 });
  });
});

describe("bad input", () => {
  const pair = { variables: { a: {}, v: { shape: [2] } } };
  const both = { ...pair, minimize: "a" };
  const one = (variable) => ({ variables: { v: variable }, minimize: "sum(v)" });
  const square = {
    labels: { row: ["a", "b"], column: ["c", "d"] },
    parameters: { down: { shape: ["row"], data: [1, 2] } },
    variables: { M: { shape: ["row", "column"] } },
  };
  const player = (fields) => ({ ...pair, players: { firm: { controls: ["a", "v"], minimize: "a", ...fields } } });

  // biome-ignore format: a case a line
  it.each([
    [{ ...pair, conditions: { a: "a" } }, /^variables\.v: .*nothing determines/],
    [{ ...player({}), conditions: { v: "v" } }, /^players\.firm\.controls\[1]: .*belongs to conditions\.v/],
    [{ ...pair, conditions: { w: "1" } }, /^conditions\.w: .*the name of a variable/],
    [{ ...pair, conditions: { a: "a", v: "a" } }, /^conditions\.v: column 1: found a scalar, expected a vector of length 2/],
    [{ ...pair, conditions: { a: "a >= 1", v: "v" } }, /^conditions\.a: column 3: found the comparison/],
    [{ ...pair, equations: { e: "v == 1" } }, /^equations: found 2 equations, expected 3, .* a, v \(2\)/],
    [{ ...pair, equations: { e: "v <= 1" } }, /^equations\.e: column 3: found "<="/],
    [{ ...both, equations: { e: "a == 1" } }, /^equations: .*"constraints"/],
    [{ ...both, maximize: "a" }, /^maximize: .*one of the two/],
    [{ ...both, constraints: { c: "a < 1" } }, /^constraints\.c: column 3/],
    [{ ...both, constraints: { c: "v * log(0) <= 1" } }, /^constraints\.c: found that c\[0] has a term that is not finite/],
    [{ ...both, parameters: { a: 1 } }, /^parameters\.a: .*defined twice/],
    [{ ...both, where: { "top-price": "1" } }, /^where\.top-price: .*a name of letters/],
    [{ ...both, labels: { i: ["x", "x"] } }, /^labels\.i\[1]: .*twice/],
    [{ ...square, minimize: "sum((M - down)^2)" }, /^minimize: column 8: .*labels that meet their like/],
    [{ ...square, minimize: "sum(M[0][:, None] * M)" }, /^minimize: column 19: .*labels that meet their like/],
    [{ ...square, minimize: "sum(M.T * M)" }, /^minimize: column 9: .*labels that meet their like/],
    [{ ...both, minimise: "a" }, /^minimise: .*Did you mean "minimize"/],
    [{ ...pair, minimize: "ln(a)" }, /^minimize: column 1: unknown function "ln".*did you mean "log"/],
    [{ ...both, parameters: { p: { shape: [3], data: [1] } } }, /^parameters\.p\.data: found 1 value, expected 3/],
    [player({ minimize: undefined }), /^players\.firm: found no objective/],
    [player({ minimize: "v" }), /^players\.firm\.minimize: column 1: found a vector/],
    [{ ...player({ constraints: { c: "a <= 1" } }), constraints: { c: "a <= 2" } }, /^players\.firm\.constraints\.c: .*defined twice/],
    [one({ shape: ["town"] }), /^variables\.v\.shape\[0]: found "town"/],
    [one({ shape: [1e5, 1e5] }), /^variables\.v\.shape: found 10000000000 entries/],
    [one({ shape: [2, 3], lower: [1, 2] }), /^variables\.v\.lower: .*broadcasts to a 2 × 3 matrix/],
    [one({ shape: [2, 2], lower: [[1, 2], [3]] }), /^variables\.v\.lower\[1]: found 1 value/],
    [one({ shape: [2], lower: 1, upper: [2, 0] }), /^variables\.v\.lower\[1]: found 1, expected at most/],
    [one({ upper: "2 * v" }), /^variables\.v\.upper: column 5: .*goes in "constraints"/],
    [one({ start: null }), /^variables\.v\.start: found null/],
    [one({ fixed: NaN }), /^variables\.v\.fixed: found NaN/],
    [one({ lower: 0, set: { type: "reals", dimension: 1 } }), /^variables\.v\.lower: .*beside a "set"/],
  ])("%j", (model, message) => {
    expect(refusal(() => solve(model as Model)).message).toMatch(message);
  });

  it("two lists of the same labels may meet either way", () => {
    const model = { ...square, labels: { row: ["a", "b"], column: ["a", "b"] }, minimize: "sum((M - down)^2)" };
    expectClose(solve(model).x, [1, 2, 1, 2], 1e-7);
  });

  it("a custom set is solved with, but not saved", () => {
    const model = one({ set: { type: "custom", dimension: 1, project: ([z], out) => out.fill(Math.max(z, 2)) } });
    expect(solve(model).objective).toBe(2);
    expect(refusal(() => stringifyProblem(model)).path).toBe("variables.v.set");
  });
});
