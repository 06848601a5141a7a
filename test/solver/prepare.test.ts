import { describe, expect, it } from "vitest";
import { type PreparedSolver, type Problem, prepare, solve, solveBatch } from "../../src/index.js";
import { BACKENDS, METHODS } from "../../src/problem/options.js";
import { filled, range } from "../support/arithmetic.js";
import { FLAVOURS, plant, problemOf } from "../support/planted.js";
import { DATA_KINDS } from "../support/random-sets.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { VARIATIONS, varied } from "../support/variations.js";

describe.each(Object.entries(VARIATIONS))("prepared with %s", (_, [problem, paths]) => {
  it.each(BACKENDS)("gives the bits of a fresh solve for each change, and keeps none, on %s", (backend) => {
    const solver = prepare(problem, { backend });
    const unchanged = solve(problem, { backend });
    expect(unchanged.status).toBe("solved");
    for (const group of [...paths.map((path) => [path]), paths]) {
      const variant = varied(problem, group, 1.1);
      expect(solver.solve(variant.changes), `${group}`).toEqual(solve(variant.problem, { backend }));
      expect(solver.solve(), `after ${group}`).toEqual(unchanged);
    }
    solver.dispose();
  });

  it("keeps nothing of an invalid change", () => {
    const solver = prepare(problem);
    const unchanged = solve(problem);
    for (const path of paths) {
      const changes = { ...varied(problem, paths, 1.1).changes, ...varied(problem, [path], NaN).changes };
      expect(refusal(() => solver.solve(changes)).path).toContain(path);
      expect(solver.solve(), path).toEqual(unchanged);
    }
    solver.dispose();
  });

  it("changes neither the problem nor the changes", () => {
    const changes = Object.fromEntries(
      Object.entries(varied(problem, paths, 1.1).changes).map(([path, values]) => [path, Float64Array.from(values)]),
    );
    const before = structuredClone({ problem, changes });
    const solver = prepare(problem);
    solver.solve(changes);
    solver.dispose();
    solveBatch(problem, changes);
    expect({ problem, changes }).toEqual(before);
  });
});

describe("a prepared solver", () => {
  it.each(METHODS)("carries no state of %s from one solve to the next", (method) => {
    for (const seed of range(method === "auto" ? 45 : 5)) {
      const random = new Seeded(seed);
      const plain = plant(random, DATA_KINDS[seed % 9], 11, { flavour: FLAVOURS[seed % 5], rows: seed % 4, kinks: 0 });
      const options = { method, maxIterations: method === "auto" ? 300 : 30 };
      const solver = prepare(problemOf(plain), options);
      for (const offset of [random.vector(11, 10), plain.offset, random.vector(11)]) {
        expect(solver.solve({ "operator.offset": offset }), `seed ${seed}`).toEqual(
          solve(problemOf({ ...plain, offset }), options),
        );
      }
      solver.dispose();
    }
  });

  it("has its own copy of the problem, and returns copies", () => {
    const offset = Float64Array.of(-2);
    const solver = prepare({
      operator: { type: "affine", matrix: [[1]], offset },
      set: { type: "orthant", dimension: 1 },
    });
    offset[0] = -5;
    const first = solver.solve();
    const warm = solver.solve({ "operator.offset": [-3], start: [3] });
    solver.dispose();
    expect([first.status, [...first.x], warm.status, warm.iterations, [...warm.x]]).toEqual([
      "solved",
      [2],
      "solved",
      0,
      [3],
    ]);
  });

  it("judges crossed bounds after all the changes of a call", () => {
    const [problem] = VARIATIONS["single numbers of a problem on a box"];
    const solver = prepare(problem);
    expect(refusal(() => solver.solve({ "set.lower": filled(15, 2) })).path).toMatch(/^set\.(lower|upper)\[0\]/);
    expect(solver.solve({ "set.lower": filled(15, 2), "set.upper": filled(15, 2) })).toMatchObject({
      status: "solved",
      x: new Float64Array(15).fill(2),
    });
    expect(solver.solve()).toEqual(solve(problem));
    solver.dispose();
  });

  it("refuses to be used from its own callback, or after dispose", () => {
    const [problem]: [Problem, unknown] = VARIATIONS["every set"];
    const onIteration = () => {
      for (const call of [solver.solve, solver.dispose]) expect(refusal(() => call()).message).toMatch(/own callback/);
    };
    const solver: PreparedSolver = prepare(problem, { onIteration });
    expect(solver.solve().status).toBe("solved");
    solver.dispose();
    solver.dispose();
    expect(refusal(() => solver.solve()).message).toMatch(/disposed of.*prepare again/);
  });
});

describe("the limits of one prepared solve", () => {
  const cubic = { operator: { type: "formula", expressions: ["x^3 + x - 10"] }, set: { type: "reals", dimension: 1 } };
  const model = { variables: { v: {} }, equations: { cubic: "v^3 + v == 10" } };

  it.each([[cubic], [model], [model, () => {}]])("serve that solve alone", (problem, onIteration = undefined) => {
    const options = { method: "contraction", tolerance: 1e-6, onIteration };
    const solver = prepare(problem, options);
    for (const limits of [
      { tolerance: 0.1 },
      undefined,
      { maxIterations: 2 },
      { timeoutMs: 0 },
      { tolerance: 1e-13 },
      {},
    ])
      expect(solver.solve({}, limits)).toEqual(solve(problem, { ...options, ...limits }));
  });

  it("reach the final check of a model", () => {
    const variables = { v: { set: { type: "simplex", dimension: 2 } } };
    const huge = { variables, conditions: { v: "1e9 + v * [1, 2]" } };
    expect(prepare(huge, { tolerance: 1e-2 }).solve({}, { tolerance: 1e-12 }).status).toBe("stalled");
  });

  it("are checked as options are", () => {
    const solver = prepare(cubic);
    expect(() => solver.solve({}, { tolerance: -1 })).toThrow(/limits.tolerance/);
    expect(() => solver.solve({}, { method: "segment" })).toThrow(/limits.method/);
    expect([{}, {}].map(solver.solve).map(({ status }) => status)).toEqual(["solved", "solved"]);
  });
});
