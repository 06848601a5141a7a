import { describe, expect, it } from "vitest";
import { type BatchResult, type Options, type Problem, type Result, solve, solveBatch } from "../../src/index.js";
import { Arena } from "../../src/kernel/arena.js";
import { backendNamed } from "../../src/kernel/backends.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose, filled, identity, range } from "../support/arithmetic.js";
import { FLAVOURS, plant, problemOf } from "../support/planted.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { VARIATIONS, varied } from "../support/variations.js";

type Instance = ReturnType<typeof varied>;

function batchOf(problem: Problem, instances: Instance[], options?: Options): BatchResult {
  const paths = Object.keys(instances[0].changes);
  const columns = paths.map((path) => [path, Float64Array.from(instances.flatMap(({ changes }) => changes[path]))]);
  return solveBatch(problem, Object.fromEntries(columns), options);
}

function instanceOf(batch: BatchResult, index: number) {
  const part = (all?: Float64Array) =>
    all?.slice((index * all.length) / batch.count, ((index + 1) * all.length) / batch.count);
  const { message, certificate } = batch.unsolved.find((entry) => entry.index === index) ?? {};
  return {
    status: batch.status[index],
    x: part(batch.x),
    value: part(batch.value),
    selection: part(batch.selection),
    multipliers: part(batch.multipliers),
    residual: batch.residual[index],
    iterations: batch.iterations[index],
    message,
    certificate,
  };
}

function comparable({ evaluations: _, stage: __, message, ...rest }: Result) {
  return { ...rest, message: rest.status === "solved" ? undefined : message };
}

/** Lanes take other steps than a lone solve, so a formula's instance has the bits of a batch of one. */
function alone(problem: Problem, instance: Instance, options?: Options) {
  const lone = comparable(solve(instance.problem, options));
  if (problem.operator.type !== "formula") return lone;
  const own = instanceOf(batchOf(problem, [instance], options), 0);
  expect(own.status).toBe(lone.status);
  expectClose(own.x as Float64Array, lone.x, Math.max(100 * (options?.tolerance ?? 0), 1e-6));
  return own;
}

/** Each instance has the bits of its own solve, in this order and in the opposite one. */
function expectLikeSolve(problem: Problem, instances: Instance[], options?: Options): BatchResult {
  const [forward, backward] = [instances, instances.toReversed()].map((order) => batchOf(problem, order, options));
  expect(forward.count).toBe(instances.length);
  for (const [index, instance] of instances.entries()) {
    const expected = alone(problem, instance, options);
    expect(instanceOf(forward, index), `instance ${index}`).toEqual(expected);
    expect(instanceOf(backward, instances.length - 1 - index), `instance ${index}, backward`).toEqual(expected);
  }
  return forward;
}

describe.each(Object.entries(VARIATIONS))("a batch of %s", (_, [problem, paths]) => {
  it.each(BACKENDS)("equals solve, instance by instance, on %s", (backend) => {
    for (const group of [...(backend === "wasm" ? paths.map((path) => [path]) : []), paths]) {
      expectLikeSolve(
        problem,
        [1.1, 0.9, 1].map((factor) => varied(problem, group, factor)),
        { backend },
      );
    }
  });

  it("marks an instance invalid, and goes on", () => {
    const good = varied(problem, paths, 1.1);
    const bad = paths.map((path) => ({
      ...good,
      changes: { ...good.changes, ...varied(problem, [path], NaN).changes },
    }));
    const batch = batchOf(
      problem,
      bad.flatMap((instance) => [instance, good]),
    );
    const expected = alone(problem, good);
    for (const [k, path] of paths.entries()) {
      const { status, message, x = [], value = [], residual } = instanceOf(batch, 2 * k);
      expect([status, message]).toEqual(["invalid", expect.stringContaining(path)]);
      expect([...x, ...value, residual]).toEqual(filled(31, NaN));
      expect(instanceOf(batch, 2 * k + 1)).toEqual(expected);
    }
  });

  it.each<Options>([
    { maxIterations: 0 },
    { maxIterations: 1 },
    { timeoutMs: 0 },
    { tolerance: 100 },
    { tolerance: 0, maxIterations: 40 },
    { method: "korpelevich", maxIterations: 20 },
    { signal: AbortSignal.abort() },
    { onIteration: () => false },
  ])(
    "applies %o to each instance",
    (options) =>
      void expectLikeSolve(
        problem,
        [1.1, 0.9].map((factor) => varied(problem, paths, factor)),
        options,
      ),
  );
});

describe.each(BACKENDS)("a batch on the lean path, on %s", (backend) => {
  it.each([1, 2, 3, 5, 8, 13, 33])(
    "equals solve across chunks and fallbacks, with every input changing, at size %d",
    (n) => {
      const instances = range(n > 8 ? 15 : 45).map((seed) => {
        const plain = plant(new Seeded(seed), "box", n, { flavour: FLAVOURS[seed % 5] });
        const { lower, upper } = plain.set as { lower: number[]; upper: number[] };
        const changes = {
          "operator.matrix": plain.matrix.flat(),
          "operator.offset": plain.offset,
          "set.lower": lower,
          "set.upper": upper,
          start: plain.start as number[],
        };
        return { problem: problemOf(plain), changes };
      });
      expect(expectLikeSolve(instances[0].problem, instances, { backend }).unsolved).toEqual([]);
    },
  );

  it("equals solve where one matrix serves many offsets, some with no solution", () => {
    const random = new Seeded(1);
    const plain = plant(random, "orthant", 9);
    plain.matrix = plain.matrix.map((row, i) => (i === 0 ? filled(9) : row.with(0, 0)));
    const instances = range(150).map((k) => {
      const offset = random.vector(9).with(0, k % 50 === 7 ? -1 : 1);
      return { problem: problemOf({ ...plain, offset, start: undefined }), changes: { "operator.offset": offset } };
    });
    const { status, unsolved } = expectLikeSolve(instances[0].problem, instances, { backend });
    expect(unsolved.map(({ index }) => [index, status[index]])).toEqual(
      [7, 57, 107].map((index) => [index, "no-solution"]),
    );
  });

  const square = problemOf({ set: { type: "box", lower: [0, 0], upper: [1, 1] }, matrix: identity(2), offset: [1, 1] });

  it.each([
    ["set.lower[1]", [2, Infinity, NaN]],
    ["set.upper[0]", [-1, -Infinity, NaN]],
    ["operator.offset[1]", [Infinity, -Infinity, NaN]],
    ["operator.matrix[0][1]", [Infinity, -Infinity, NaN]],
    ["start[0]", [Infinity, -Infinity, NaN]],
  ])("finds a bad %s, even where the start is an answer", (path, values) => {
    const { status } = solveBatch(square, { [path]: [...values, 0] }, { backend });
    expect(status).toEqual(["invalid", "invalid", "invalid", "solved"]);
  });

  const plane = { ...square, set: { type: "reals", dimension: 2 }, start: [10, 10] } satisfies Problem;
  const cut = { ...plane, constraints: { matrix: [[10, 10]], lower: [0] } };
  const doubling = (x: Float64Array, out: Float64Array) => out.set(x.map((entry) => (2 * entry) / 2));
  const custom = { type: "custom", dimension: 2, project: doubling } as const;

  it.each<[string, Problem, string, string]>([
    ["A x, by its start", cut, "start", "start"],
    ["A x, by its matrix", cut, "constraints.matrix", "start"],
    ["A x, on a custom set", { ...cut, set: custom }, "constraints.matrix", "start"],
    ["projection", { ...plane, set: { type: "ball", center: [-1e308, 0], radius: 1e308 } }, "start", "start"],
    ["custom projection", { ...plane, set: custom }, "start", "set"],
  ])("marks an instance invalid whose first %s overflows, and goes on", (_, problem, path, blamed) => {
    const batch = solveBatch(problem, { [path]: [1, 1, 1.7e308, 1.7e308, 1, 1] }, { backend });
    const alone = instanceOf(solveBatch(problem, { [path]: [1, 1] }, { backend }), 0);
    expect(instanceOf(batch, 1)).toMatchObject({ status: "invalid", message: expect.stringMatching(`^${blamed}: `) });
    expect([instanceOf(batch, 0), instanceOf(batch, 2)]).toEqual([alone, alone]);
  });

  it("passes on a ProblemError that a user's function throws", () => {
    const evaluate = () => solve({ ...cut, start: [1e308, 1e308] }, { backend });
    const problem: Problem = { ...plane, operator: { type: "custom", evaluate } };
    expect(() => solveBatch(problem, { start: [1, 1] }, { backend })).toThrow(/^start: /);
  });

  it("takes no instances, and refuses columns of unlike counts", () => {
    expect(solveBatch(square, { "operator.offset": [] }, { backend })).toMatchObject({
      count: 0,
      status: [],
      unsolved: [],
    });
    expect(
      refusal(() => solveBatch(square, { "operator.offset": [1, 2], start: [1, 2, 3, 4] }, { backend })).path,
    ).toContain("start");
  });

  it("needs no more of the kernel's memory for more instances", () => {
    const bytesAfter = (count: number) => {
      solveBatch(square, { "operator.offset": new Float64Array(2 * count).fill(-0.5) }, { backend });
      return new Arena(backendNamed(backend)).heap.numbers.byteLength;
    };
    const few = bytesAfter(2000);
    expect(bytesAfter(100_000)).toBe(few);
  });
});
