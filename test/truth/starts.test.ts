// Good starts save work, bad ones lose nothing, and a model with no answer ends soon and says why.
import { expect, it } from "vitest";
import { type Model, prepare, solve } from "../../src/index.js";
import { rockPile } from "../support/applications.js";
import { expectClose, filled, minus, norm, range, scaled } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";

/** A fifth of the default limit on iterations. */
const EARLY = 20_000;
const STEPS = 30;
const TICK = 0.1;

/** Van der Pol's oscillator, steered to rest by a limited force. */
const steering = {
  parameters: { from: [1.5, 0] },
  variables: {
    place: { shape: [STEPS] },
    speed: { shape: [STEPS] },
    force: { shape: [STEPS], lower: -0.8, upper: 0.8 },
  },
  where: { p: "concat(from[0], place[:-1])", s: "concat(from[1], speed[:-1])" },
  minimize: "sum(place^2 + speed^2 + force^2 / 10)",
  constraints: { moves: `place == p + ${TICK} * s`, turns: `speed == s + ${TICK} * ((1 - p^2) * s - p + force)` },
};

function costOfSteering([place, speed]: number[], forces: number[]): number {
  let cost = 0;
  for (const force of forces) {
    [place, speed] = [place + TICK * speed, speed + TICK * ((1 - place ** 2) * speed - place + force)];
    cost += place ** 2 + speed ** 2 + force ** 2 / 10;
  }
  return cost;
}

const pair = { v: { shape: [2] } };

it("a nonconvex program starts warm from its last answer and multipliers", () => {
  const solver = prepare(steering);
  let last = solver.solve();
  const again = () => ({ start: last.x, startMultipliers: last.multipliers as Float64Array });
  expect(solver.solve(again())).toMatchObject({ status: "solved", iterations: 0 });
  for (const step of range(4)) {
    const from = [1.49 - step / 100, -step / 100];
    last = solver.solve({ "parameters.from": from, ...again() });
    expect(last.status).toBe("solved");
    expect(last.iterations).toBeLessThanOrEqual(4);
    const { force } = last.named;
    expect(costOfSteering(from, force)).toBeCloseTo(last.objective, 5);
    const nudged = force.flatMap((entry, t) =>
      [-1e-3, 1e-3].map((by) => force.with(t, Math.max(-0.8, Math.min(entry + by, 0.8)))),
    );
    expect(Math.min(...nudged.map((forces) => costOfSteering(from, forces)))).toBeGreaterThan(
      costOfSteering(from, force) - 1e-9,
    );
  }
});

it("no start and no guess at the multipliers loses a program's answer", () => {
  const solver = prepare(steering);
  const cold = solver.solve();
  const random = new Seeded(1);
  for (const [size, guess] of [
    [0, 1e6],
    [1, 0],
    [30, 1],
    [1e4, 1e4],
  ]) {
    const result = solver.solve({
      start: random.vector(3 * STEPS, size),
      startMultipliers: random.vector(2 * STEPS, guess),
    });
    expect([result.status, result.objective], `size ${size}`).toEqual(["solved", expect.closeTo(cold.objective, 5)]);
  }
});

it.each([1, 2])("no start loses the answer of rock pile %d", (seed) => {
  const pile = rockPile(new Seeded(seed), 10, 4, 0.4);
  const solver = prepare(pile);
  const lastFrame = solver.solve({ "operator.parameters.mu": 0.42 }).x;
  for (const start of [lastFrame, scaled(1e3, lastFrame), filled(lastFrame.length, 1)]) {
    const { status, x, value } = solver.solve({ start });
    expect(status).toBe("solved");
    expect(norm(minus(x, slowProject(pile.set, minus(x, value))))).toBeLessThan(2e-8);
  }
});

it.each([1, 1e4, 1e8])("a wealth of %d is shared out alike", (wealth) => {
  // Equal marginal utilities make the amounts proportional to the roots of the weights.
  const { status, x } = solve({
    variables: { held: { shape: [3], lower: 0 } },
    maximize: "-sum([1, 4, 25] / held)",
    constraints: { all: `sum(held) <= ${wealth}` },
  });
  expect(status).toBe("solved");
  expectClose(scaled(8 / wealth, x), [1, 2, 5], 5e-3);
});

it.each<[string, Model, RegExp]>([
  [
    "a condition",
    { variables: { easy: {}, hard: {} }, conditions: { easy: "easy - 1", hard: "2 + sin(hard + easy)" } },
    /holding: hard/,
  ],
  ["an equation", { variables: pair, equations: { easy: "v[0] == 1", hard: "v[1]^2 + v[0] == 0" } }, /holding: .*hard/],
  ["a market", { variables: { price: { lower: 0 } }, conditions: { price: "tanh(price) - 2" } }, /holding: price/],
])("%s that cannot hold is given up early, by name and with a remedy", (_, model, name) => {
  const { status, iterations, message } = solve(model);
  expect(status).toBeOneOf(["stalled", "diverged"]);
  expect(iterations).toBeLessThan(EARLY);
  expect(message).toMatch(name);
  expect(message).toMatch(/`start`/);
});

it.each([
  ["two discs", "v @ v <= 1", "sum((v - 3)^2) <= 1"],
  ["a disc and a line", "v @ v <= 2", "sum(v) == 5"],
  ["two curves", "v[1] >= exp(v[0])", "v[1] <= v[0] - v[0]^2"],
])("%s that do not meet are named as a conflict", (_, first, second) => {
  const model = { variables: pair, minimize: "v[0] + v[1]^2", constraints: { first, idle: "v[0]^2 <= 400", second } };
  const { status, iterations, message } = solve(model);
  expect(status).toBeOneOf(["stalled", "diverged"]);
  expect(iterations).toBeLessThan(EARLY);
  expect(message).toMatch(/conflict.*: first, second\./);
});
