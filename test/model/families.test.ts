import { describe, expect, it } from "vitest";
import { gradient } from "../../src/graph/gradient.js";
import { Graph } from "../../src/graph/graph.js";
import { partsOf } from "../../src/graph/order.js";
import { type Model, solve } from "../../src/index.js";
import { deviated } from "../../src/model/families/families.js";
import { compileModel } from "../../src/model/input.js";
import { translate } from "../../src/model/translate.js";
import { checkModel } from "../../src/model/validation/validate.js";
import { expectClose, largest, range, sum } from "../support/arithmetic.js";
import { evaluate } from "../support/graph-evaluator.js";
import { RandomArrays } from "../support/random-arrays.js";
import { LABELS, RandomTensors } from "../support/random-tensors.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";

const CASES = 150;
const namesOf = (count: number): string[] => range(count).map((k) => `f${k}`);

/** Each member's slope in its own coordinates, with a kink taken as an ordinary function. */
function slopesOf(model: Model, x: number[]): number[] {
  const graph = new Graph();
  const { players, atRest } = deviated(translate(graph, checkModel(model)).nodes);
  const seeds = [{ node: players[0].objective, weight: graph.number(1) }];
  const own = gradient(graph, seeds, ({ varies }) => varies).filter(({ start }) => start < x.length);
  return evaluate({ graph, pieces: own.map(({ start, node }) => ({ start, node: atRest(node) })) }, x);
}

function expectSlopes(model: Model, x: number[], ownValue: (i: number, x: number[]) => number, label: string): void {
  const expected = x.map((at, i) => (ownValue(i, x.with(i, at + 1e-6)) - ownValue(i, x.with(i, at - 1e-6))) / 2e-6);
  expectClose(slopesOf(model, x), expected, 1e-5 * (1 + largest(expected)), label);
}

describe("each member follows its own slope", () => {
  it("of random texts, with random owners", () => {
    for (const seed of range(CASES)) {
      const random = new Seeded(seed);
      const [count, n] = seed % 10 ? [random.integer(1, 5), random.integer(2, 7)] : [25, 30];
      const arrays = new RandomArrays(random, n);
      const written = arrays.of([count], random.integer(1, 3));
      const [firm, owners] = [namesOf(count), range(n).map(() => random.integer(0, count - 1))];
      // Every member moves every term of this sum.
      const shared = (x) => sum(x.map((v) => Math.sin(v * Math.abs(sum(x)))));
      const model = {
        labels: { firm },
        parameters: { ...arrays.parameters, maker: { shape: [n], of: "firm", data: owners.map((k) => firm[k]) } },
        variables: { x: { shape: [n] } },
        where: { ...arrays.where, shared: seed % 2 ? "1" : "sum(sin(x * abs(sum(x))))" },
        players: { all: { each: "firm", owner: "maker", controls: ["x"], minimize: `${written.text} * shared` } },
      };
      const ownValue = (i, x) => written.at(x)[owners[i]] * (seed % 2 ? 1 : shared(x));
      expectSlopes(model, random.vector(n), ownValue, `seed ${seed}`);
    }
  });

  it("of random texts of many axes, whatever the order of the players", () => {
    for (const seed of range(CASES / 2)) {
      const random = new Seeded(seed);
      const tensors = new RandomTensors(random);
      const { text, at } = tensors.of(["town"], random.integer(1, 3));
      const model = {
        labels: LABELS,
        parameters: tensors.parameters,
        variables: { x: { shape: ["town"] } },
        players: { all: { each: random.pick(["town", "port"]), controls: ["x"], minimize: text } },
      };
      expectSlopes(model, random.vector(3), (i, x) => at([i], x), `seed ${seed}`);
    }
  });
});

/** Firms that sell in three markets, as one family and as a list. */
function markets(count: number, objective: string, own: Record<string, string>, more = {}): [Model, Model] {
  const random = new Seeded(count);
  const cost = range(count).map(() => range(3).map(() => random.uniform(1, 4)));
  const parameters = { cost, size: range(count).map(() => random.uniform(1, 3)) };
  const where = { price: "[20, 24, 30] - sum(q, 0)", margin: "sum((price - cost) * q - q^2, 1)" };
  const firms = namesOf(count);
  const texts = (k: number) =>
    Object.entries(own).map(([name, text]) => [name + k, text.replace(/(.*) (.=) (.*)/, `($1 - ($3))[${k}] $2 0`)]);
  const players = firms.map((name, k) => [
    name,
    { controls: [name], maximize: `(${objective})[${k}]`, constraints: Object.fromEntries(texts(k)) },
  ]);
  return [
    {
      parameters,
      variables: { q: { shape: [count, 3], lower: 0, start: 0.5 } },
      where,
      players: { firms: { each: count, controls: ["q"], maximize: objective, constraints: own } },
      ...more,
    },
    {
      parameters,
      variables: Object.fromEntries(firms.map((name) => [name, { shape: [3], lower: 0, start: 0.5 }])),
      where: { ...where, q: `[${firms}]` },
      players: Object.fromEntries(players),
      ...more,
    },
  ];
}

// biome-ignore format: a case a line
const GAMES: [string, string, Record<string, string>, object?][] = [
  ["a capacity", "margin", { limit: "sum(q, 1) <= size" }],
  ["a floor and a balance", "margin", { floor: "q[:, 0] >= size", even: "q[:, 1] == q[:, 2]" }],
  ["a ramp from a constant", "margin", { ramp: "q - concat([0 * size], q.T[:-1]).T <= 0.5" }],
  ["a curved limit", "margin", { limit: "sum(q^2, 1) <= size" }],
  ["a limit that reads the others", "margin", { limit: "sum(q, 1) <= size + 0.05 * sum(q)" }],
  ["a shared limit", "margin", {}, { constraints: { grid: "sum(q, 0) <= 4" } }],
  ["a price as given", "margin - 0.5 * priceOf(grid) * sum(q, 1)", {}, { constraints: { grid: "sum(q) <= 6" } }],
  ["a stepped cost", "margin - 9 * max(sum(q, 1) - size, 0)", {}],
  ["a charge on the peak", "margin - 8 * max(q, axis=1)", {}],
  ["a norm as a cost", "margin - 10 * size * norm(q, 1)", {}],
  ["a norm as a limit", "margin", { reach: "norm(q, 1) <= size" }],
  ["kinks inside a limit", "margin", { spread: "max(abs(q - 1), axis=1) <= size / 4" }],
  ["kinks inside a cost", "margin - sum(max(q - 1, 0), 1)^2", {}],
  ["a squared norm of all", "margin - 0.1 * norm(q)^2", {}],
  ["a norm of all", "margin - size * norm(q)", {}],
  ["a share of all revenue", "margin + 0.02 * sum(max(price, 0) * q)", {}],
  ["a share of each market's revenue", "margin + 0.02 * sum(sum(price * q, 0) * [1, 2, 3])", {}],
];

describe.each([3, 12])("a family of %i has the answer of its list", (count) => {
  it.each(GAMES)("with %s", (_, objective, own, more) => {
    const [family, list] = markets(count, objective, own, more).map((model) => solve(model));
    expect([family.status, list.status]).toEqual(["solved", "solved"]);
    expectClose(family.x, list.x, 1e-5);
    for (const name in own) {
      const prices = range(count).flatMap((k) => list.prices[name + k]);
      expectClose(family.prices[name].flat(), prices, 1e-5, name);
    }
  });
});

describe("what a family compiles to", () => {
  it("has rows for the linear limits on a member's own choices", () => {
    for (const [, objective, own] of GAMES.slice(0, 3)) {
      const { set, constraints } = compileModel(checkModel(markets(4, objective, own)[0]));
      expect([set.dimension, constraints !== undefined]).toEqual([12, true]);
    }
  });

  it.each([
    "q * (100 - sum(q))",
    "q / sum(q) * (9 / sum(q))^0.8 - sum((q - sum(q) / 9)^2)",
    "q * sum(max(100 - sum(q), 0) * q)",
    "q * prod(q) + q * cumsum(q)",
    "q * (1 - concat(q[1:], q[0])) - norm(q)^2",
    "sum(q[:, None] * sum(q[:, None] / ([1, 2, 3] + sum(q)), 0), 1)",
  ])("grows with the number of members, for %s", (maximize) => {
    const [small, large] = [200, 2000].map((each) => {
      const model = { variables: { q: { shape: [each] } }, players: { all: { each, controls: ["q"], maximize } } };
      const { operator } = compileModel(checkModel(model));
      const pieces = operator.type === "graph" ? operator.pieces : [];
      return sum(partsOf(pieces.map(({ node }) => node)).map(({ length }) => length));
    });
    expect(large / small).toBeLessThan(15);
  });
});

describe("a family is refused", () => {
  const labels = { firm: ["a", "b"], good: ["oil", "tin"] };
  const parameters = {
    maker: { shape: [3], of: "firm", data: ["a", "a", "b"] },
    kind: { shape: [2], of: "good", data: ["oil", "oil"] },
    worth: { shape: ["good"], data: [1, 2] },
  };

  it.each([
    [{ maximize: "sum(q)" }, /^players\.all\.maximize: column 1: found a scalar, .* one for each player/],
    [{ maximize: "[q, q]" }, /^players\.all\.maximize: column 1: found a 2 × 2 matrix, expected one number for each/],
    [{ maximize: "worth * sum(q)" }, /^players\.all\.maximize: column 1: found other labels/],
    [{ constraints: { cap: "sum(q) <= 1" } }, /^players\.all\.constraints\.cap: column 1: found a scalar/],
    [{ each: "frim" }, /^players\.all\.each: .*Did you mean "firm"/],
    [{ each: 3 }, /^players\.all\.controls\[0]: found a vector of length 2, expected a first axis of 3/],
    [{ each: "good" }, /^players\.all\.controls\[0]: found other labels/],
    [{ owner: "maker" }, /^players\.all\.controls\[0]: .* each entry of "maker"/],
    [{ owner: "worth" }, /^players\.all\.owner: .*maker/],
    [{ owner: "kind" }, /^players\.all\.owner: found labels of "good"/],
    [{ owner: "maker", each: undefined }, /^players\.all\.each: found nothing/],
  ])("with %j", (part, message) => {
    const players = { all: { each: "firm", controls: ["q"], maximize: "q - q^2", ...part } };
    const model = { labels, parameters, variables: { q: { shape: ["firm"] } }, players };
    expect(refusal(() => solve(model)).message).toMatch(message);
  });

  it("where each of many members would need every entry", () => {
    const players = { all: { each: 5000, controls: ["q"], minimize: "q^2 + max(q)" } };
    const model = { variables: { q: { shape: [5000] } }, players };
    expect(refusal(() => solve(model)).message).toMatch(/^players\.all\.minimize: column 1: found 25000000 entries/);
  });
});
