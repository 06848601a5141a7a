// Derivatives of models: their variables, `where` entries, prices and objectives.
import { expect, test } from "vitest";
import { type Model, solve } from "../../src/index.js";
import { expectClose, range } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";
import { expectDifferences } from "./differences.js";

const SEEDS = range(Number(process.env.SEEDS ?? 2));
const positive = (random: Seeded, n: number) => range(n).map(() => random.uniform(0.5, 2));
const parametersOf = (model: Model) => Object.keys(model.parameters ?? {}).map((name) => `parameters.${name}`);

const KINKS = ["sum(abs(v))", "norm(v)", "max(v)", "sum(max(v, 0.2))", "max(abs(v))", "norm(v[:2]) + abs(v[2])"];

const MODELS: Record<string, (random: Seeded) => Model> = {
  "a program whose rows are formulas of the parameters": (random) => ({
    parameters: { A: random.matrix(5, 4), b: positive(random, 5), c: random.vector(4, 3), stretch: 1.5 },
    variables: { v: { shape: [4] } },
    where: { used: "A @ v" },
    minimize: "sum(exp(v / 2)) + v @ v / 2 + c @ v",
    constraints: { rows: "stretch * used <= b^2", floor: "sum(v) >= -stretch" },
  }),
  "a linear program": (random) => ({
    parameters: { A: range(3).map(() => positive(random, 5)), b: positive(random, 3), c: positive(random, 5) },
    variables: { v: { shape: [5], lower: 0 } },
    maximize: "c @ v",
    constraints: { stock: "A @ v <= b" },
  }),
  "a large linear program": (random) => ({
    parameters: {
      cost: range(9).map(() => positive(random, 12)),
      supply: positive(random, 9).map((s) => s + 1.5),
      demand: positive(random, 12),
    },
    variables: { ship: { shape: [9, 12], lower: 0 } },
    minimize: "sum(cost * ship)",
    constraints: { plants: "sum(ship, 1) <= supply", markets: "sum(ship, 0) >= demand" },
  }),
  "a family of firms whose capacities are formulas, under a shared cap": (random) => ({
    labels: { firm: ["a", "b", "c", "d"] },
    parameters: { cost: positive(random, 4), size: positive(random, 4), cap: random.uniform(3, 6), choke: 9 },
    variables: { q: { shape: ["firm"], lower: 0, upper: "size^2" } },
    where: { price: "choke - sum(q)", levy: "priceOf(smoke) * q" },
    players: { firms: { each: "firm", controls: ["q"], maximize: "(price - cost) * q" } },
    constraints: { smoke: "sum(q^2) <= cap" },
  }),
  "trade on three axes, with flows that do not exist": (random) => ({
    labels: { from: ["n", "s"], to: ["e", "w", "c"], good: ["oil", "rye"] },
    parameters: {
      fee: range(2).map(() => range(3).map(() => positive(random, 2))),
      taste: range(3).map(() => positive(random, 2)),
      power: 1.5,
    },
    variables: { flow: { shape: ["from", "to", "good"], lower: 0, start: 1, only: "fee < 1.7" } },
    where: { price: "4 * taste / (1 + sum(flow, 'from'))^power", sold: "sum(flow, ['to', 'good'])" },
    conditions: { flow: "fee + flow + sold[:, None, None] / 5 - price" },
  }),
  "equations in any order, with a fixed entry": (random) => ({
    parameters: { a: positive(random, 40), b: random.uniform(1, 2) },
    variables: { u: { shape: [40], lower: 0, start: 1 }, w: { shape: [40] }, k: { fixed: 2 } },
    equations: { first: "w[::-1] == a * k + u", second: "u^3 + u == b * a + sum(w) / 400" },
  }),
  ...Object.fromEntries(
    KINKS.flatMap((kink) => {
      const common = (random: Seeded) => ({
        parameters: { wanted: random.vector(4, 2), weight: random.uniform(0.3, 2) },
        variables: { v: { shape: [4] } },
      });
      const fit = "sum((v - wanted)^2) / 2";
      return [
        [`${kink} in the objective`, (random) => ({ ...common(random), minimize: `${fit} + weight * (${kink})` })],
        [
          `${kink} in a constraint`,
          (random) => ({ ...common(random), minimize: fit, constraints: { room: `${kink} <= 1 + weight` } }),
        ],
        [
          `${kink} in a slack constraint`,
          (random) => ({ ...common(random), minimize: fit, constraints: { room: `${kink} <= 30 + weight` } }),
        ],
      ];
    }),
  ),
  "limits on sizes, of which some bind": (random) => ({
    parameters: { wanted: random.vector(40, 2), limit: positive(random, 40) },
    variables: { v: { shape: [40] } },
    minimize: "sum((v - wanted)^2) + sum((v[1:] - v[:-1])^2)",
    constraints: { size: "abs(v) <= limit" },
  }),
};

test.each(Object.keys(MODELS).flatMap((name) => SEEDS.map((seed) => [name, seed] as const)))(
  "%s, seed %i",
  (name, seed) => {
    const random = new Seeded(seed);
    const model = MODELS[name](random);
    expectDifferences(model, parametersOf(model), random, {
      backend: seed % 2 && !/large|sizes/.test(name) ? "reference" : "wasm",
    });
  },
);

test("a variable's own numbers, with a column for each that was given", () => {
  const model = {
    variables: {
      v: { shape: [3], lower: [0, 0.5, -9], upper: 2 },
      k: { fixed: 3 },
      share: { set: { type: "simplex", dimension: 2, total: 2 } },
    },
    minimize: "sum((v - [k, -1, 2.5])^2) + sum((share - v[:2] / 2)^2) / 9",
  } as Model;
  expectDifferences(
    model,
    ["variables.v.lower", "variables.v.upper", "variables.k.fixed", "variables.share.set.total"],
    new Seeded(3),
  );
});

test("a path by labels", () => {
  const model = {
    labels: { town: ["ash", "elm"] },
    parameters: { wanted: { shape: ["town"], data: [1, 2] } },
    variables: { v: { shape: ["town"] } },
    conditions: { v: "2 * v - wanted" },
  };
  const { derivatives } = solve(model, { derivatives: ["parameters.wanted[elm]"] });
  expectClose(derivatives["parameters.wanted[elm]"].named.v, [0, 0.5], 1e-15);
});

test("a model's equations may come in units that are far apart", () => {
  const model = {
    parameters: { money: 3e9 },
    variables: { price: { start: 1 }, goods: { start: 1e9 } },
    equations: { supply: "price == goods / 1e9", spending: "1e9 * price + goods == money" },
  };
  const { derivatives, isDifferentiable } = solve(model, { tolerance: 1e-5, derivatives: ["parameters.money"] });
  expect(isDifferentiable).toBe(true);
  const { price, goods } = derivatives["parameters.money"].named;
  expectClose([1e9 * price[0], goods[0]], [0.5, 0.5], 1e-12);
});
