// The examples, and the files saved by version 1, against answers worked out by hand. Never edit a saved file.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readProblemFile } from "../../src/cli/problem-file.js";
import { prepare, solve } from "../../src/index.js";
import type { Result } from "../../src/problem/result.js";

const ANSWERS: Record<string, Record<string, number[]>> = {
  examples: {
    "example-4.1": [0, 0, 1],
    "cournot-tax": [31.5, 25.5, 13.5],
    braess: [8, 8, 44],
    "sliding-block": [0.2076, 0.1557],
    "matrix-game": [1 / 2, 1 / 3, 1 / 6, 1 / 2, 1 / 3, 1 / 6],
    "shared-well": [7, 4],
    "transport-market": [70, 0, 0, 0, 60, 52, 3, 0, 5, 5, 4],
    "island-economy": [100, 80, 1, 1, 1, 1, 200],
    "stepped-cost": [18, 8],
    whirlpool: [0.7, 0.4],
    "road-network": [60, 40, 20, 0, 60, 60, 24, 14, 10, 0],
    trade: [30, 45, 15, 0, 0, 10, 0, 20, 40, 15, 0, 5, 5, 0, 10, 0, 5, 20, 1, 1, 1, 100, 80, 40],
    // By iterating on each brewer's margin, 1 / (sensitivity · (1 − its share)).
    merger: [5.484621, 6.484621, 4.603669, 5.074884, 7.074884],
    "sagging-cable": [-13 / 6, -10 / 3, -3.5, -10 / 3, -13 / 6],
  },
  "test/fixtures/version-1-models": {
    market: [3, 0, 1, 4, 2],
    game: [2, 1],
    objective: [0, 1, 2],
    equations: [3, 4, 5],
  },
  "test/fixtures/version-1-indexed": {
    axes: [1, 0, 2, 2, 5, 6, 0, 7],
    family: [1, 2.5, 1, 3.5],
    formula: [3, 14],
  },
  // Most are the projection of (3, −4) onto the set.
  "test/fixtures/version-1": {
    reals: [3, -4],
    orthant: [3, 0],
    box: [2, -1],
    simplex: [8, 1],
    "box-section": [4, -3],
    ball: [1.5, -2],
    "l1-ball": [1, -2],
    "second-order-cone": [4, -2],
    product: [2, 0],
    constraints: [4, -3],
    "affine-dense": [1.75, 1.5],
    "affine-sparse": [1.75, 1.5],
    formula: [1.75, 1.5],
    family: [0, 2],
    subdifferential: [2, -3.5],
  },
};

const load = async (name: string) => (await readProblemFile(`${name}.json`)).problem;
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));

function expectAnswer(result: Result, x: number[]): void {
  expect(result.status).toBe("solved");
  expect([...result.x]).toEqual(near(x));
}

describe.each(Object.entries(ANSWERS))("%s", (folder, answers) => {
  test("every file has an answer here", () => {
    const files = readdirSync(folder).filter((file) => file.endsWith(".json"));
    expect(files.sort()).toEqual(
      Object.keys(answers)
        .map((name) => `${name}.json`)
        .sort(),
    );
  });

  test.each(Object.entries(answers))("%s", async (name, x) => expectAnswer(solve(await load(`${folder}/${name}`)), x));
});

test("a toll that empties Braess's bridge shortens every trip from 66 to 55", async () => {
  const solver = prepare(await load("examples/braess"));
  const tolled = solver.solve({ "parameters.toll": 20 });
  expectAnswer(tolled, [30, 30, 0]);
  expect([solver.solve().value[0], tolled.value[0]]).toEqual(near([66, 55]));
  solver.dispose();
});

test("under a tariff the north gains on wages, and its market clears by Walras's law", async () => {
  const solver = prepare(await load("examples/trade"));
  const { status, named, value } = solver.solve({ "parameters.tariff[north]": 0.25 });
  expect([status, value[18]]).toEqual(["solved", expect.closeTo(0, 5)]);
  expect(Math.max(...named.wage.slice(1))).toBeLessThan(0.95);
  solver.dispose();
});

test("the block sticks under a push weaker than its grip", async () => {
  const solver = prepare(await load("examples/sliding-block"));
  expectAnswer(solver.solve({ "parameters.push[east]": 3 }), [0, 0]);
  solver.dispose();
});

test("the well's water is worth 4", async () => {
  expect([...(solve(await load("examples/shared-well")).multipliers ?? [])]).toEqual(near([4]));
});
