// Numbers so large or so small that rounding could pass for an answer.
import { describe, expect, it } from "vitest";
import * as v from "../../src/index.js";

const IDENTITY = [
  [1, 0],
  [0, 1],
];

describe.each(["wasm", "reference"] as const)("on %s", (backend) => {
  const options = { backend, maxIterations: 500 };

  it.each([
    [
      "a common offset swallows x on a simplex",
      { operator: v.affine(IDENTITY, [1e17, 1e17]), set: v.simplex(2), start: [1, 0] },
    ],
    [
      "it swallows only the last digits",
      { operator: v.affine(IDENTITY, [1e12, 1e12]), set: v.simplex(2), start: [0.9, 0.1] },
    ],
    [
      "B·pick cancels the base",
      { operator: v.family(v.affine([[1]], [-1e17]), [[1e17]], v.box([1], [2])), set: v.reals(1), start: [3] },
    ],
    [
      "the terms of Bᵀt cancel",
      {
        operator: v.subdifferential(v.affine([[0]], [0]), [[1e17], [1], [-1e17]], v.box([1, 1, 1], [1, 1, 1])),
        set: v.reals(1),
      },
    ],
    ["a ball's centre swallows x", { operator: v.affine(IDENTITY, [0.3, -1]), set: v.ball([1e17, 0], 1e17) }],
    [
      "a ball's centre swallows a step from the origin",
      { operator: v.affine(IDENTITY, [-1, 2]), set: v.ball([1e155, 1e155], 1e200) },
    ],
    [
      "the length of a value overflows, on a ball",
      { operator: v.affine(IDENTITY, [1.7e308, 1.7e308]), set: v.ball([0, 0], 1) },
    ],
    [
      "an entry is too large to split, and M x swallows a term",
      {
        operator: v.affine(
          [
            [2 ** 1000, 1],
            [0, 1],
          ],
          [-(2 ** 1000), -1],
        ),
        set: v.reals(2),
        start: [1, 1],
      },
    ],
    [
      "a section is out of reach",
      { operator: v.affine(IDENTITY, [0, 0]), set: v.boxSection([1e-100, 0], { min: 1e250 }) },
    ],
    [
      "a formula's constant is swallowed",
      { operator: v.formula(["abs(x1) - 1 - x2", "x2 - 1 - abs(x1)"]), set: v.reals(2), start: [1e17, 1e17] },
    ],
    [
      "no step is short enough",
      { operator: v.customOperator((x, out) => out.fill(x[0] === 0 ? -1e300 : NaN)), set: v.reals(1) },
      "not-finite",
    ],
  ])("claims nothing where %s", (_, problem, status = "stalled") => {
    expect(v.solve(problem, options).status).toBe(status);
  });

  it.each([
    ["a cone's apex", v.secondOrderCone(2), [2 ** 60, 2 ** 60], [0, 0]],
    ["a halfspace", v.halfspace([1, 2 ** 60], 0), [-1, -(2 ** 60)], [0, 0]],
  ])("does not take %s for a bound that holds against rounding", (_, set, offset, start) => {
    // F is the offset plus (0, 1), which rounding takes away.
    const operator = v.family(v.affine(IDENTITY, offset), [[0], [1]], v.box([1], [1]));
    const { residual } = v.solve({ operator, set, start }, { backend, maxIterations: 0 });
    expect(residual).toBeGreaterThan(1);
  });

  it("solves at an apex that is pressed from well inside", () => {
    const { status, x } = v.solve({ operator: v.affine(IDENTITY, [2e17, 1e17]), set: v.secondOrderCone(2) }, options);
    expect([status, ...x]).toEqual(["solved", 0, 0]);
  });

  it("projects past the corner that a vast weight makes in a section", () => {
    const set = v.boxSection([1, 2, -1e17], { lower: [0, 0, 0], upper: [2, 2, 2], min: 1, max: 4 });
    const operator = v.formula(["x"]);
    for (let last = 3; last < 4; last += 0.05) {
      const { x } = v.solve({ operator, set, start: [-0.6, -3.2, last] }, { backend, maxIterations: 0 });
      expect([...x]).toEqual([1, 0, 0].map((entry) => expect.closeTo(entry, 12)));
    }
  });

  it("solves what is large but exact", () => {
    const vertex = v.solve({ operator: v.affine(IDENTITY, [1e12, 2e12]), set: v.simplex(2) }, options);
    expect([vertex.status, ...vertex.x]).toEqual(["solved", 1, 0]);
    const far = v.solve({ operator: v.formula(["x - 1e15"]), set: v.reals(1) }, options);
    expect([far.status, ...far.x]).toEqual(["solved", 1e15]);
  });

  it("solves exactly where an entry is too large to split", () => {
    const { status, x } = v.solve({ operator: v.affine([[2 ** 1000]], [-(2 ** 1000)]), set: v.reals(1) }, options);
    expect([status, ...x]).toEqual(["solved", 1]);
  });

  it("projects onto a section whose weights are 1e100 apart", () => {
    const set = v.boxSection([1, 1e100], { lower: [0, 0], upper: [2, 2], max: 4 });
    const { x } = v.solve({ operator: v.affine(IDENTITY, [0, 0]), set, start: [1, 3] }, { backend, maxIterations: 0 });
    expect([...x]).toEqual([1, expect.closeTo(0, 15)]);
  });

  it("does not take an underflowing square for 0", () => {
    const result = v.solve(
      { operator: v.affine([[0]], [1e-170]), set: v.box([-1], [1]) },
      { backend, tolerance: 0, maxIterations: 0 },
    );
    expect([result.status, result.residual]).toEqual(["iteration-limit", 1e-170]);
  });

  it("sums repeated entries before it looks for a certificate", () => {
    const matrix = { shape: [1, 1], data: [1e10, -1e10, 1], indices: [0, 0, 0], indptr: [0, 3] };
    const result = v.solve(
      { operator: v.affine(matrix, [-1000]), set: v.orthant(1) },
      { ...options, method: "contraction", mu: 1e-9 },
    );
    expect(result.certificate).toBeUndefined();
    expect(result.x[0]).toBeCloseTo(1000, 1);
  });

  it("leaves nothing of an overflow to the next instance", () => {
    const problem = { operator: v.formula(["a * x + b"], { parameters: { a: 1, b: -1 } }), set: v.reals(1) };
    const changes = { "operator.parameters.a": [0, 1], "operator.parameters.b": [1e200, -1] };
    expect(v.solveBatch(problem, changes, { backend, method: "segment" }).status[1]).toBe("solved");
  });

  it("keeps the digits of a simplex's tiny entries", () => {
    const result = v.solve(
      { operator: v.formula(["-c / x"], { parameters: { c: [1e-3, 1, 1e3] } }), set: v.simplex(3) },
      { backend },
    );
    expect(result.status).toBe("solved");
    expect(result.x[0]).toBeCloseTo(1e-3 / 1001.001, 15);
  });

  it("starts inside a ball", () => {
    const operator = v.formula(["x * (2 - sqrt(1 - dot(x, x))) + c"], { parameters: { c: [-0.5, 1, -0.2] } });
    expect(v.solve({ operator, set: v.ball([0, 0, 0], 1), start: [1, 7, 3] }, options).status).toBe("solved");
  });
});

it("leaves a point of the simplex where it is", () => {
  expect([...v.project(v.simplex(3), [0.5, 0.5, 1e-18])]).toEqual([0.5, 0.5, 1e-18]);
});

it("refuses a slope whose square overflows, and a start whose projection does", () => {
  expect(() => v.project(v.secondOrderCone(2, 1e160), [0, 1])).toThrow(/^set\.slope/);
  expect(() =>
    v.solve({ operator: v.affine(IDENTITY, [0, 0]), set: v.secondOrderCone(2), start: [1e308, 1.7e308] }),
  ).toThrow(/^start/);
});

it("refuses a simplex whose sums overflow", () => {
  expect(() => v.project(v.simplex(3, 1e308), [1, 1, 1])).toThrow(/^set\.total: .* at most 1e300/);
  expect([...v.project(v.simplex(2, 1e300), [1, 1])]).toEqual([5e299, 5e299]);
});

it("holds a batch of the lean path's kind to its time limit", () => {
  const problem = { operator: v.affine(IDENTITY, [-1, -1]), set: v.orthant(2) };
  expect(v.solveBatch(problem, { "operator.offset": [-1, -2] }, { timeoutMs: 1e-9 }).status).toEqual(["time-limit"]);
});
