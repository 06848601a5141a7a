import { describe, expect, it } from "vitest";
import { type ConvexSet, solve } from "../../src/index.js";
import { dot, filled, identity, minus, norm, plus, scaled, times, transposed } from "../support/arithmetic.js";
import { FLAVOURS, monotoneMatrix, type Plain, problemOf } from "../support/planted.js";
import { DATA_KINDS, type Kind, randomSet } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { recessionCone, slowProject } from "../support/slow-sets.js";
import { expectHonest } from "../support/verdict.js";

const SEEDS = 20;

/**
 * Rows whose combination by y is a normal of the set at a point, so that the point is the best that the set can do.
 * They ask for `margin` more than that: no row need be infeasible alone.
 */
function conflicting(random: Seeded, kind: Kind, margin: number): Plain {
  const n = random.integer(2, 12);
  const set = randomSet(random, kind, n);
  const z = random.vector(n, 3);
  const point = slowProject(set, z);
  const others = random.matrix(random.integer(1, 4), n);
  const y = others.map(() => random.pick([1, -1, 1, 0]) * random.uniform(0.3, 1)).with(0, 0.5);
  const matrix = [...others, minus(minus(point, z), times(transposed(others), y))];
  const levels = times(matrix, point).map((level, i) => (i === others.length ? level - margin : level));
  y.push(1);
  const rows = {
    matrix,
    lower: levels.map((level, i) => (y[i] < 0 ? level : level - random.pick([1, Infinity]))),
    upper: levels.map((level, i) => (y[i] > 0 ? level : level + random.pick([1, Infinity]))),
  };
  return { set, rows, matrix: monotoneMatrix(random, n), offset: random.vector(n) };
}

/** M ignores a direction d in which C is unbounded, and the offset pushes along it. */
function escaping(random: Seeded, kind: Kind, seed: number): Plain {
  const n = random.integer(3, 12);
  let set: ConvexSet = randomSet(random, kind, n);
  let d = slowProject(recessionCone(set), random.vector(n).with(0, 2));
  if (norm(d) < 0.1) {
    set = { type: "product", sets: [set, { type: "orthant", dimension: 2 }] };
    d = [...filled(n), 1, 0.5];
  }
  d = scaled(1 / norm(d), d);
  const across = (v: number[]) => plus(v, d, -dot(v, d));
  const matrix = transposed(transposed(monotoneMatrix(random, d.length, FLAVOURS[seed % 3]).map(across)).map(across));
  const plain: Plain = { set, matrix, offset: minus(across(random.vector(d.length)), d) };
  if (seed % 4 >= 2) {
    const rows = [across(random.vector(d.length)), plus(across(random.vector(d.length)), d)];
    const levels = times(rows, slowProject(set, random.vector(d.length)));
    plain.rows = { matrix: rows, lower: levels.map((level) => level - 1), upper: [levels[0] + 1, Infinity] };
  }
  if (seed % 2) {
    const over: ConvexSet = { type: "l1Ball", dimension: 2, radius: 0.1 };
    plain.kink = { matrix: random.matrix(2, d.length), offset: random.vector(2), over };
  }
  return plain;
}

function expectAll(status: string, build: (random: Seeded, seed: number) => Plain): void {
  const missed: string[] = [];
  for (let seed = 0; seed < SEEDS; seed++) {
    const plain = build(new Seeded(seed), seed);
    const result = solve(problemOf(plain), { backend: seed % 5 === 4 ? "reference" : "wasm", maxIterations: 10_000 });
    if (result.status !== status) missed.push(`seed ${seed}: ${result.status} after ${result.iterations}`);
    expectHonest(plain, result, `seed ${seed}`);
    const atStart = solve(problemOf(plain), { maxIterations: 0 }).residual;
    if (result.residual > atStart + 1e-12) missed.push(`seed ${seed}: the best point is worse than the start`);
  }
  expect(missed, missed.join("; ")).toEqual([]);
}

describe.each(DATA_KINDS)("over %s", (kind) => {
  it("proves conflicting rows infeasible", () => {
    // A strongly monotone F cannot also be without a solution, which would be as true an answer.
    expectAll("infeasible", (random) => conflicting(random, kind, random.pick([1, 0.1, 0.01])));
  });

  it("solves the same rows once they leave a little room", () => {
    expectAll("solved", (random) => conflicting(random, kind, -0.01));
  });

  it("proves that there is no solution where F pushes along an open direction", () => {
    expectAll("no-solution", (random, seed) => escaping(random, kind, seed));
  });
});

describe("a certificate", () => {
  const orthant: ConvexSet = { type: "orthant", dimension: 2 };

  it("may have M d ≠ 0", () => {
    const plain = {
      set: orthant,
      matrix: [
        [0, 1],
        [-1, 0],
      ],
      offset: [1, -1],
    };
    const result = solve(problemOf(plain));
    expect(result.status).toBe("no-solution");
    expect(result.message).toMatch(/unbounded along `certificate`.*Add a bound/);
    expect([...(result.certificate ?? [])]).toEqual([0, 1]);
  });

  it("names the rows that conflict, and no other", () => {
    const rows = {
      matrix: [
        [1, 1],
        [1, -1],
        [1, 1],
      ],
      lower: [-Infinity, -5, 2],
      upper: [1, 5, Infinity],
    };
    const plain = { set: orthant, matrix: identity(2), offset: [0, 0], rows };
    const result = solve(problemOf(plain));
    expect(result.status).toBe("infeasible");
    expect(result.message).toMatch(/relax one of them/);
    expect(result.certificate?.map(Math.sign)).toEqual(Float64Array.of(1, 0, -1));
    expectHonest(plain, result);
  });

  it.each([1e-3, 1e-6, 1e-9, 1e-12])("is not claimed for a solution that is merely far: slope %d", (slope) => {
    const result = solve(
      problemOf({
        set: orthant,
        matrix: [
          [1, 0],
          [0, slope],
        ],
        offset: [-1, -1],
      }),
      { method: "contraction", maxIterations: 2000 },
    );
    expect(["solved", "iteration-limit"]).toContain(result.status);
    const rows = { matrix: [[1, -slope]], lower: [-Infinity], upper: [-1] };
    const far = solve(problemOf({ set: orthant, matrix: identity(2), offset: [0, 0], rows }), { maxIterations: 2000 });
    expect(["infeasible", "no-solution"]).not.toContain(far.status);
  });

  it("must hold for every t of a family", () => {
    const family = (upper: number) =>
      solve({
        set: { type: "orthant", dimension: 1 },
        operator: {
          type: "family",
          base: { type: "affine", matrix: [[0]], offset: [-1] },
          matrix: [[1]],
          over: { type: "box", lower: [0], upper: [upper] },
        },
      });
    expect(family(0.5).status).toBe("no-solution");
    expect(family(2).status).toBe("solved");
  });
});
