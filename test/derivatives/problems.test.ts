// Derivatives of plain problems, on every kind of set, dense and sparse.
import { describe, expect, test } from "vitest";
import { affine, type ConvexSet, type Problem, prepare, solve } from "../../src/index.js";
import { csr } from "../support/applications.js";
import { expectClose, filled, range, sparse, times } from "../support/arithmetic.js";
import { monotoneMatrix } from "../support/planted.js";
import { BOUNDED_KINDS, DATA_KINDS, randomSet } from "../support/random-sets.js";
import { Seeded } from "../support/seeded.js";
import { slowProject } from "../support/slow-sets.js";
import { expectDifferences, valuesAt } from "./differences.js";

const SEEDS = range(Number(process.env.SEEDS ?? 4));
const backendOf = (seed: number) => (seed % 2 ? "reference" : "wasm");

function pathsOf(set: ConvexSet, path: string): string[] {
  if (set.type === "product") return set.sets.flatMap((part, k) => pathsOf(part, `${path}.sets[${k}]`));
  return Object.keys(set).flatMap((field) => (field === "type" || field === "dimension" ? [] : `${path}.${field}`));
}

/** Two limits that meet cannot both be crossed. */
function meetingIn(problem: Problem) {
  const other = { lower: "upper", upper: "lower", min: "max", max: "min" };
  return (path: string, k: number) => {
    const twin = path.replace(/(lower|upper|min|max)$/, (side) => other[side]);
    return twin !== path && valuesAt(problem, twin)[k] === valuesAt(problem, path)[k];
  };
}

function ring(random: Seeded, n: number) {
  const rows = range(n).map((i) =>
    [-1, 0, 1].map((k): [number, number] => [(i + k + n) % n, k ? random.uniform(-1, 1) : 3]),
  );
  return csr(rows, n);
}

describe.each(DATA_KINDS)("on a set of the kind %s", (kind) => {
  test.each(SEEDS)("by its numbers and the operator's, seed %i", (seed) => {
    const random = new Seeded(seed);
    const n = random.integer(2, 8);
    const set = randomSet(random, kind, n);
    const problem = { operator: affine(monotoneMatrix(random, n), random.vector(n, 3)), set };
    const paths = ["operator.offset", "operator.matrix", ...pathsOf(set, "set")];
    expectDifferences(problem, paths, random, { backend: backendOf(seed) }, meetingIn(problem));
  });

  test.each(SEEDS.slice(0, SEEDS.length / 4))("when sparse and curved, with constraints, seed %i", (seed) => {
    const random = new Seeded(100 + seed);
    const n = 70;
    const set = randomSet(random, kind, n);
    const inside = slowProject(set, random.vector(n));
    const rows = random.matrix(3, n).map((row) => row.map((entry, j) => (j % 7 < 3 ? entry : 0)));
    const levels = times(rows, inside);
    const parameters = { M: ring(random, n), q: random.vector(n, 3), bend: 0.1 };
    const problem: Problem = {
      operator: { type: "formula", parameters, expressions: ["M @ x + q + bend * (x^3 + tanh(sum(x) / 70))"] },
      set,
      constraints: {
        matrix: sparse(rows),
        lower: levels.map((level) => level - 0.3),
        upper: levels.map((level) => level + 0.3),
      },
    };
    const own = ["operator.parameters.M", "operator.parameters.bend", "constraints.matrix", "constraints.lower"];
    const paths = [...own, ...pathsOf(set, "set").slice(0, 4)];
    expectDifferences(
      problem,
      paths,
      random,
      { backend: backendOf(seed + Number(kind === "secondOrderCone")) },
      meetingIn(problem),
    );
  });
});

test.each(BOUNDED_KINDS.flatMap((kind) => SEEDS.slice(0, SEEDS.length / 2).map((seed) => [kind, seed] as const)))(
  "through the kinks of a subdifferential over a %s, seed %i",
  (kind, seed) => {
    const random = new Seeded(200 + seed);
    const over = randomSet(random, kind, 3, true);
    const base = affine(monotoneMatrix(random, 5), random.vector(5));
    const operator = {
      type: "subdifferential",
      base,
      matrix: random.matrix(3, 5),
      offset: random.vector(3),
      over,
    } as const;
    const problem = { operator, set: randomSet(random, "reals", 5) };
    const paths = ["operator.base.offset", "operator.matrix", "operator.offset", ...pathsOf(over, "operator.over")];
    expectDifferences(problem, paths, random, {}, meetingIn(problem));
  },
);

test.each(["fang-chen-yang", "contraction", "korpelevich"] as const)("after the method %s", (method) => {
  const problem = {
    operator: affine(
      [
        [2, 1],
        [-1, 2],
      ],
      [-3, -1],
    ),
    set: { type: "orthant", dimension: 2 },
  } as Problem;
  const { derivatives, isDifferentiable } = solve(problem, { method, derivatives: ["operator.offset"] });
  expect(isDifferentiable).toBe(true);
  expectClose(derivatives["operator.offset"].x, [-0.4, 0.2, -0.2, -0.4], 1e-13);
});

describe("a custom operator", () => {
  const target = [3, -2, 0.2];
  const evaluate = (x, out) => out.set(target.map((entry, i) => x[i] ** 3 + x[i] - entry + 0.5 * x[(i + 1) % 3]));
  const jacobian = (x, out) => {
    for (const i of range(3)) [out[4 * i], out[3 * i + ((i + 1) % 3)]] = [3 * x[i] ** 2 + 1, 0.5];
  };

  test("rests on its Jacobian", () => {
    const set = { type: "ball", center: [0.1, 0, 0], radius: 1 };
    expectDifferences(
      { operator: { type: "custom", evaluate, jacobian }, set },
      pathsOf(set as ConvexSet, "set"),
      new Seeded(1),
    );
  });

  test("does without one on a box", () => {
    const set = { type: "box", lower: filled(3, -0.5), upper: filled(3, 5) };
    expectDifferences({ operator: { type: "custom", evaluate }, set }, ["set.lower"], new Seeded(1));
  });
});

test("a family is held at its selection", () => {
  const base = affine(
    [
      [2, 1],
      [-1, 2],
    ],
    [-3, -1],
  );
  const operator = {
    type: "family",
    base,
    matrix: [[1], [2]],
    over: { type: "box", lower: [0], upper: [1] },
    pick: [0.25],
  };
  const problem = { operator, set: { type: "reals", dimension: 2 } } as Problem;
  expectDifferences(problem, ["operator.base.offset", "operator.matrix"], new Seeded(2));
  expect(solve(problem, { derivatives: ["operator.pick"] }).isDifferentiable).toBe(false);
});

test("so is a formula with `over`, also where its pick has no answer", () => {
  const over = { type: "box", lower: [0], upper: [1] };
  const problem = (pick: number) =>
    ({
      operator: { type: "formula", expressions: ["t * x - a"], parameters: { a: 2 }, over, pick: [pick] },
      set: { type: "orthant", dimension: 1 },
    }) as Problem;
  expectDifferences(problem(0.25), ["operator.parameters.a"], new Seeded(2));
  const { selection = [], derivatives } = solve(problem(0), { derivatives: ["operator.parameters.a"] });
  expect(derivatives["operator.parameters.a"].x[0] * selection[0]).toBeCloseTo(1, 12);
  const solver = prepare(problem(0));
  solver.solve();
  const [slope] = solver.gradient({ x: [1] }, ["operator.parameters.a"])["operator.parameters.a"];
  expect(slope * selection[0]).toBeCloseTo(1, 12);
  expect(solve(problem(0.25), { derivatives: ["operator.over.upper"] }).isDifferentiable).toBe(false);
});

test.each([20, 3000])("a string of %i beads is not taken for singular, however ill-conditioned", (n) => {
  const rows = range(n).map((i) =>
    [-1, 0, 1].flatMap((k): [number, number][] => (i + k >= 0 && i + k < n ? [[i + k, k ? -1 : 2]] : [])),
  );
  const problem: Problem = {
    operator: affine(csr(rows, n), filled(n, -1 / n ** 2)),
    set: { type: "reals", dimension: n },
  };
  const { derivatives, isDifferentiable } = solve(problem, { derivatives: ["operator.offset[0]"] });
  expect(isDifferentiable).toBe(true);
  expectClose(
    derivatives["operator.offset[0]"].x,
    range(n).map((i) => (i - n) / (n + 1)),
    1e-8,
  );
});
