// A process of its own that sets one large model up: set-up-model.ts KIND SIZE. It prints a Measurement as JSON.
import { type Model, solve } from "varineq";
import { severalGoods, sharedPrice, trade } from "../support/indexed.js";
import { randomVector, seeded } from "../support/random.js";
import type { Measurement } from "./solve-large.js";

const names = (count: number, prefix: string): string[] => Array.from({ length: count }, (_, i) => `${prefix}${i}`);

/** Each has about `size` unknowns. */
const KINDS = {
  transport(size: number): Model {
    const side = Math.round(Math.sqrt(size));
    const cost = { shape: [side, side], data: randomVector(side * side, seeded(1), 1, 5) };
    return {
      parameters: { cost },
      variables: { ship: { shape: [side, side], lower: 0 } },
      minimize: "sum(cost * ship + ship^2)",
      constraints: { supplied: "sum(ship, 1) <= 2", served: "sum(ship, 0) >= 1" },
    };
  },
  signal: (size: number): Model => ({
    parameters: { seen: randomVector(size, seeded(1), 0, 1) },
    variables: { u: { shape: [size] } },
    minimize: "sum(exp(u) - seen * u) + sum(abs(u[1:] - u[:-1]))",
  }),
  oligopoly(size: number): Model {
    const firms = names(size, "q");
    return {
      variables: Object.fromEntries(firms.map((name) => [name, { lower: 0, start: 1 }])),
      where: { price: `${10 * size} / (${firms.join(" + ")})` },
      players: Object.fromEntries(
        firms.map((name) => [name, { controls: [name], maximize: `price * ${name} - ${name}^2` }]),
      ),
    };
  },
  family: (size: number): Model => sharedPrice(size).family,
  owners: (size: number): Model => severalGoods(size / 4).family,
  trade: (size: number): Model => trade(20, Math.ceil(size / 400)),
};
export type ModelKind = keyof typeof KINDS;

const peak = (): number => 1024 * process.resourceUsage().maxRSS;

/** With no iterations, a solve validates, compiles, lays out and evaluates once. */
function setUp(model: Model): void {
  const { status } = solve(model, { maxIterations: 0, outputs: [] });
  if (status !== "iteration-limit") throw new Error(`Setting up ended as ${status}.`);
}

const pose = KINDS[process.argv[2] as ModelKind];
for (let round = 0; round < 10; round++) setUp(pose(100));

const idleBytes = peak();
const model = pose(Number(process.argv[3]));
const start = performance.now();
setUp(model);
const milliseconds = performance.now() - start;
const peakBytes = peak();
console.log(JSON.stringify({ milliseconds, peakBytes, addedBytes: peakBytes - idleBytes } satisfies Measurement));
