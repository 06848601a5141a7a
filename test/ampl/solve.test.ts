import { describe, expect, test } from "vitest";
import { gradientOf } from "../../src/ampl/bound-duals.js";
import { evaluateParts } from "../../src/ampl/expression.js";
import { namesOf, valueOfBody } from "../../src/ampl/file.js";
import { modelOf } from "../../src/ampl/model.js";
import { readNl } from "../../src/ampl/read.js";
import { resultCode, solveNl } from "../../src/ampl/solve.js";
import { ProblemError } from "../../src/base/error.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { randomModel } from "./random-models.js";
import { binaryNl, type TestModel, textNl } from "./write-nl.js";

const NAMES = namesOf([..."abcdef"], ["first", "second", "third", "fourth"]);
const open = (model: TestModel, objno?) => modelOf(readNl(Buffer.from(textNl(model))), NAMES, objno);
const near = (values) => values.map((value) => expect.closeTo(value, 6));

function solved(model: TestModel, options = {}) {
  const result = solveNl(open(model), options);
  expect(result.status, result.message).toBe("solved");
  return { ...result, x: [...result.x], duals: [...result.duals] };
}

describe("the graph", () => {
  test.each(["wasm", "reference"] as const)("has the values of the scalar expressions, on %s", (backend) => {
    for (let seed = 0; seed < 60; seed++) {
      const nl = open(randomModel(new Seeded(seed)));
      const values = evaluateParts(nl.file.parts, nl.file.variables.start);
      const squares = nl.roles.conditions.map(({ body }) => valueOfBody(body, values) ** 2);
      // With no bounds the residual is the norm of F.
      const expected = Math.sqrt(squares.reduce((sum, square) => sum + square));
      expect(solveNl(nl, { backend, maxIterations: 0 }).residual / expected, `seed ${seed}`).toBeCloseTo(1, 11);
    }
  });

  // The least of (f(a) − f(answer))² is found only if f's value and slope are right on the way there.
  test.each([
    ["o37 v0", Math.tanh, -0.5],
    ["o38 v0", Math.tan, 0.7],
    ["o40 v0", Math.sinh, -1.5],
    ["o42 v0", Math.log10, 3],
    ["o45 o44 v0", (a) => Math.cosh(Math.exp(a)), -0.2],
    ["o47 v0", Math.atanh, -0.6],
    ["o48 v0 n-2", (a) => Math.atan2(a, -2), 1.5],
    ["o48 n-2 v0", (a) => Math.atan2(-2, a), -1],
    ["o49 v0", Math.atan, -1],
    ["o50 v0", Math.asinh, -3],
    ["o51 v0", Math.asin, -0.8],
    ["o52 o0 n1 v0", (a) => Math.acosh(1 + a), 2],
    ["o53 v0", Math.acos, 0.9],
    ["o5 n2 v0", (a) => 2 ** a, 3],
    ["o43 o79 v0", (a) => -Math.log1p(Math.exp(-a)), -50],
    ["o79 v0", (a) => 1 / (1 + Math.exp(-a)), 1.5],
    ["o80 o1 v0 n1 n2", (a) => -((1 - a) ** 2), -2],
    ["o80 n-2 v0", (a) => -(2 ** a), 3],
  ])("inverts %s", (expression, f, answer) => {
    const objectives = [{ expression: `o5 o1 ${expression} n${f(answer)} n2` }];
    expect(solved({ variables: [{ start: 0.5 }], objectives }, { tolerance: 1e-11 }).x).toEqual(near([answer]));
  });

  const chain = (size): TestModel => ({
    variables: Array.from({ length: size }, () => ({})),
    rows: Array.from({ length: size }, (_, i) => ({
      expression: i % 2 ? `o2 n${i} o44 v${i - 1}` : `o2 v${i} o0 v${(3 * i) % size} n${i + 1}`,
      linear: { [i]: 4 },
      equals: i,
    })),
  });

  test("grows with the shapes of the rows, and not with their number", () => {
    const [small, large] = [20, 2000].map((size) => open(chain(size)).model.graph.nodes.length);
    expect(large).toBe(small);
  });

  test("computes a defined variable once, though 2⁴⁰ paths lead to it", () => {
    const defined = Array.from({ length: 40 }, (_, i) => ({ expression: `o2 n0.5 o0 v${i} v${i}` }));
    const model = { variables: [{}], defined, rows: [{ expression: "o44 v40", equals: 2 }] };
    expect(solved(model).x).toEqual(near([Math.LN2]));
  });

  test("takes a nonlinear expression nested 20,000 deep", () => {
    const rows = [{ expression: `${"o41 ".repeat(20_000)}v0`, linear: { 0: 1 }, equals: 0 }];
    expect(solved({ variables: [{ start: 1 }], rows }).x).toEqual(near([0]));
  });
});

describe("complementarity", () => {
  // 0 ≤ a ⊥ a² + a − 6 ≥ 0 and 0 ≤ c ⊥ a + c ≥ 0, with b and d standing for the functions.
  const throughAuxiliaries = (inEquation, inCondition): TestModel => {
    const sign = -inEquation * inCondition;
    return {
      variables: [{ lower: 0 }, {}, { lower: 0, start: 4 }, {}],
      rows: [
        { expression: `o2 n${sign} o5 v0 n2`, linear: { 0: sign, 1: inEquation }, equals: 6 * sign },
        { linear: { 1: inCondition }, partner: 0 },
        { linear: { 3: inCondition }, partner: 2 },
        { linear: { 0: sign, 2: sign, 3: inEquation }, equals: 0 },
      ],
      objectives: [{ expression: "n7" }],
    };
  };

  test.each([
    [1, 1],
    [-1, 1],
    [1, -1],
  ])("auxiliary variables with signs %i and %i are substituted out, and still get values", (inEquation, sign) => {
    const model = throughAuxiliaries(inEquation, sign);
    expect(open(model).columns).toEqual([0, 2]);
    expect(open(model).model.equations).toEqual([]);
    expect(solved(model)).toMatchObject({ x: near([2, 0, 0, 2 * sign]), objective: 7 });
  });

  test("a variable with a use of its own is not auxiliary", () => {
    const rows = [
      { linear: { 1: 1 }, partner: 0 },
      { expression: "o5 v1 n3", linear: { 0: -1, 1: 1 }, equals: 10 },
    ];
    expect(solved({ variables: [{ lower: 0 }, {}], rows }).x).toEqual(near([0, 2]));
  });

  test("a market stays monotone, whatever the order and signs of its equations", () => {
    // One plant ships a, b and c at the costs 1, 2 and 3 to markets that want 4, 5 and 6, at the prices d, e and f.
    const model = {
      variables: [{ lower: 0 }, { lower: 0 }, { lower: 0 }, {}, {}, {}],
      rows: [
        ...[0, 1, 2].map((i) => ({ expression: `n${i + 1}`, linear: { [i + 3]: -1, [i]: 0.5 }, partner: i })),
        { linear: { 2: -1 }, equals: -6 },
        { linear: { 0: 1 }, equals: 4 },
        { linear: { 1: -2 }, equals: -10 },
      ],
    };
    // Unlike Newton's method, this one needs monotonicity.
    expect(solved(model, { method: "contraction" }).x).toEqual(near([4, 5, 6, 3, 4.5, 6]));
  });

  test("a fixed variable leaves its condition free", () => {
    const rows = [
      { expression: "o43 o16 v0", partner: 0 },
      { linear: { 0: -3, 1: 1 }, partner: 1 },
    ];
    expect(solved({ variables: [{ lower: 1, upper: 1 }, { lower: 0 }], rows }).x).toEqual(near([1, 3]));
  });

  test("the message tells of a row that breaks its stated sign", () => {
    const pair = (upper) => ({ variables: [{ lower: 0, upper }], rows: [{ expression: "o1 v0 n5", partner: 0 }] });
    expect(solved(pair(2)).message).toMatch(/Against the sign .*, first is negative with a on a bound/);
    expect(solved(pair(9)).message).not.toMatch(/sign/);
  });

  // 0 ≤ a ⊥ a − 2 and 0 ≤ b ⊥ b − a − 1, with one more row.
  const beside = (row, ...others): TestModel => ({
    variables: [{ lower: 0 }, { lower: 0 }, ...others],
    rows: [
      { expression: "n-2", linear: { 0: 1 }, partner: 0 },
      { expression: "o1 n-1 v0", linear: { 1: 1 }, partner: 1 },
      row,
    ],
  });

  test.each([
    { linear: { 0: 1, 1: 1 }, lower: 1, upper: 9 },
    { linear: { 1: 1 }, upper: 3 },
    { expression: "o2 v0 v1", equals: 6 },
  ])("the row %j may stand beside it", (row) => {
    expect(solved(beside(row))).toMatchObject({ x: near([2, 3]), duals: [0, 0, 0] });
  });

  test.each([
    { linear: { 0: 1, 1: 1 }, upper: 4 },
    { linear: { 1: 1 }, lower: 4 },
    { expression: "o2 v0 v1", equals: 5 },
  ])("the row %j is not met by pushing on the conditions", (row) => {
    expect(solveNl(open(beside(row)), { maxIterations: 300 }).status).not.toBe("solved");
  });

  test("other variables move to meet an inequality", () => {
    const { x } = solved(beside({ linear: { 1: -1, 2: 1, 3: 1 }, lower: 4 }, { upper: 5 }, { upper: 2 }));
    expect(x).toEqual(near([2, 3, 5, 2]));
  });

  test("conditions that nothing meets are infeasible, not unbounded", () => {
    const nl = open({ variables: [{ lower: 0 }], rows: [{ expression: "n-1", partner: 0 }] });
    const { status, message } = solveNl(nl, {});
    expect([resultCode(nl, status), message]).toEqual([200, expect.stringContaining("meets the conditions first.")]);
  });
});

describe("a square system", () => {
  const rows = [
    { expression: "o16 o5 v1 n2", equals: -9 },
    { linear: { 0: -2, 1: 1 }, equals: 1 },
  ];

  test("has its equations in any order and sign", () => {
    expect(solved({ variables: [{}, { start: 1 }], rows }).x).toEqual(near([1, 3]));
  });

  test("is not solved by resting on a bound", () => {
    const bounded = { variables: [{}, { lower: 0, upper: 2, start: 1 }], rows };
    const byRow = { variables: [{}, { start: 1 }], rows: [...rows, { linear: { 1: -2 }, lower: -4, upper: 0 }] };
    for (const model of [bounded, byRow])
      expect(solveNl(open(model), { maxIterations: 200 }).status).not.toBe("solved");
  });

  test("may have every variable fixed", () => {
    const variables = [{ lower: 3, upper: 3 }];
    expect(solved({ variables, rows: [{ linear: { 0: 2 }, equals: 6 }] }).x).toEqual([3]);
    expect(solveNl(open({ variables, rows: [{ linear: { 0: 2 }, equals: 7 }] }), {}).status).toBe("infeasible");
  });
});

describe("a system that is not square", () => {
  const circle = { expression: "o0 o5 v0 n2 o5 v1 n2", equals: 25 };
  const variables = [{ start: 1 }, { start: 2 }];
  const difference = { linear: { 0: -1, 1: 1 }, equals: 1 };

  test("may have fewer equations than variables, and inequalities", () => {
    const [a, b] = solved({ variables, rows: [circle, { linear: { 0: 1, 1: -1 }, lower: 2 }] }).x;
    expect(Math.hypot(a, b)).toBeCloseTo(5, 7);
    expect(a - b).toBeGreaterThan(2 - 1e-7);
  });

  test("may have more, if they agree", () => {
    const rows = [circle, difference, { expression: "o2 v0 v1", equals: 12 }];
    expect(solved({ variables, rows }).x).toEqual(near([3, 4]));
  });

  test("is infeasible if linear equations disagree", () => {
    const rows = [difference, { linear: { 0: 1 }, equals: 3 }, { linear: { 1: 1 }, equals: 5 }];
    expect(solveNl(open({ variables, rows }), {}).message).toMatch(/^Infeasible: .* meets first, second, third\./);
  });
});

test.each([[[]], [[{ linear: { 0: 1, 1: 0 } }]]])(
  "an unused variable keeps its start, within its bounds: %#",
  (objectives) => {
    const variables = [{}, { start: 7, lower: 0, upper: 9 }, { lower: 2 }];
    expect(solved({ variables, rows: [{ linear: { 0: 2 }, equals: 6 }], objectives }).x).toEqual([
      expect.closeTo(3),
      7,
      2,
    ]);
  },
);

test.each([
  [{ variables: [{}, { lower: 2, upper: 1 }] }, /^Infeasible: b has the lower bound 2, above its upper bound 1/],
  [{ rows: [{ linear: { 0: 1 }, lower: 2, upper: 1 }] }, /^Infeasible: first has the lower bound 2/],
  [
    {
      rows: [
        { linear: { 0: 1 }, equals: 0 },
        { linear: { 0: 1 }, upper: -1 },
      ],
    },
    /^Infeasible: .* meets second/,
  ],
])("crossed bounds are infeasible: %#", (parts, pattern) => {
  const { status, message, x } = solveNl(open({ variables: [{ lower: 0 }, {}], ...parts }), {});
  expect([status, message, x.every(Number.isFinite)]).toEqual(["infeasible", expect.stringMatching(pattern), true]);
});

describe("the duals of bounds", () => {
  test("rest on slopes that agree with differences, for every operator", () => {
    const step = 1e-6;
    for (let seed = 0; seed < 60; seed++) {
      const { file } = open(randomModel(new Seeded(seed)));
      const { start } = file.variables;
      const sum = file.rows.bodies.map((body, row) => [body, 1 + row / 8] as const);
      const total = (column, shift) => {
        const values = evaluateParts(
          file.parts,
          start.map((value, k) => (k === column ? value + shift : value)),
        );
        return sum.reduce((all, [body, weight]) => all + weight * valueOfBody(body, values), 0);
      };
      for (const [column, slope] of gradientOf(file, evaluateParts(file.parts, start), sum).entries()) {
        const difference = (total(column, step) - total(column, -step)) / (2 * step);
        expect((slope - difference) / (1 + Math.abs(slope)), `seed ${seed}`).toBeCloseTo(0, 4);
      }
    }
  });

  // The least (a + 1)² + (b − 9)² + c·d + d², with b² + c ≤ d. The bounds of a and b bind, and c is fixed.
  test.each([1, -1])("are the optimum's rates in them, with the sign %i", (sign) => {
    const { lowerBoundDuals, upperBoundDuals } = solved(
      {
        variables: [{ lower: 0, upper: 5 }, { lower: 0, upper: 1 }, { lower: 0.5, upper: 0.5 }, { lower: -9 }],
        rows: [{ expression: "o5 v1 n2", linear: { 2: 1, 3: -1 }, upper: 0 }],
        objectives: [
          { expression: `o2 n${sign} o54 4 o5 o0 v0 n1 n2 o5 o1 v1 n9 n2 o2 v2 v3 o5 v3 n2`, maximizes: sign < 0 },
        ],
      },
      { tolerance: 1e-11 },
    );
    // With d = b² + c, the optimum is (a + 1)² + (b − 9)² + (b² + c)(b² + 2c).
    expect([...lowerBoundDuals]).toEqual(near([2 * sign, 0, 5 * sign, 0]));
    expect([...upperBoundDuals]).toEqual(near([0, -9 * sign, 0, 0]));
  });

  test("have the slope that the answer takes on a kink", () => {
    // The least |a − b| + a/4 + b/2 for a ≥ 1 has b = a, and rises by 3/4 with the bound.
    const objectives = [{ expression: "o15 o1 v0 v1", linear: { 0: 0.25, 1: 0.5 } }];
    expect([...solved({ variables: [{ lower: 1 }, {}], objectives }).lowerBoundDuals]).toEqual(near([0.75, 0]));
  });
});

describe("a program", () => {
  // The nearest point to (3, 4, 0) in a disc, a slab and a plane.
  const program = (sign, [radius, slab, level] = [1, 0.5, 2]): TestModel => ({
    variables: [{}, {}, {}],
    rows: [
      { linear: { 0: 1 }, lower: -1, upper: slab },
      { expression: "o16 o0 o5 v0 n2 o5 v1 n2", lower: -radius },
      { linear: { 0: 1, 1: 1 } },
      { linear: { 2: 1 }, equals: level },
    ],
    objectives: [{ expression: `o2 n${sign} o54 3 o5 o1 v0 n3 n2 o5 o1 v1 n4 n2 o5 v2 n2`, maximizes: sign < 0 }],
  });

  test.each([1, -1])("has duals that are the optimum's rates in the bounds, with the sign %i", (sign) => {
    const { x, duals, objective = 0 } = solved(program(sign), { tolerance: 1e-11 });
    expect(x).toEqual(near([0.5, Math.sqrt(0.75), 2]));
    const step = 1e-6;
    const rate = (bounds) => ((solved(program(sign, bounds), { tolerance: 1e-11 }).objective ?? 0) - objective) / step;
    const rates = [rate([1, 0.5 + step, 2]), rate([1 - step, 0.5, 2]), 0, rate([1, 0.5, 2 + step])];
    expect(duals).toEqual(rates.map((value) => expect.closeTo(value, 3)));
  });

  test.each([1, -1])("takes no step from its own answer and duals, with the sign %i", (sign) => {
    const model = program(sign);
    const { x, duals } = solved(model, { tolerance: 1e-11 });
    const warm = {
      ...model,
      variables: x.map((start) => ({ start })),
      rows: model.rows?.map((row, i) => ({ ...row, dual: duals[i] })),
    };
    expect(solved(warm).iterations).toBe(0);
  });

  test.each([
    ["abs", "o54 3 o15 o1 v0 n1 o15 o1 v0 n2 o15 o1 v0 n7", 2],
    ["max", "o12 5 v0 o1 n2 v0 o5 v0 n2 n-4 o2 n0.5 v0", 1],
    ["min", "o16 o11 2 v0 o1 n6 v0", 3],
    ["a piecewise-linear term", "o64 3 n-2 n-1 n0.5 n3 n4 v0", -1],
    ["abs to a power", "o0 o5 o15 o1 v0 n1 n1.5 o5 o15 o1 v0 n5 n1.5", 3],
    ["a branch, with NaN in the other", "o35 o29 v0 n0 o1 v0 o43 v0 o5 o0 v0 n2 n2", -2],
  ])("finds the least of %s", (_, expression, answer) => {
    expect(solved({ variables: [{ start: -0.5 }], objectives: [{ expression }] }).x).toEqual(near([answer]));
  });

  test("names the constraints that conflict, and the variables that run away", () => {
    const variables = [{ lower: 0 }, { lower: 0 }];
    const rows = [
      { linear: { 0: 1 }, upper: 9 },
      { linear: { 1: 1 }, upper: 1 },
      { linear: { 1: 2 }, lower: 3 },
    ];
    const objectives = [{ linear: { 0: 1, 1: -1 } }];
    expect(solveNl(open({ variables, rows, objectives }), {}).message).toMatch(/^Infeasible: .* meets second, third\./);
    expect(solveNl(open({ variables, rows: [rows[0]], objectives }), {}).message).toMatch(/^Unbounded: .* moves b\./);
  });

  test("takes the objective that objno names, and says so", () => {
    const model = {
      variables: [{ lower: 1, upper: 2, start: 1.5 }],
      objectives: [{ linear: { 0: 1 } }, { linear: { 0: -1 } }],
    };
    const results = [undefined, 2, 0].map((objno) => solveNl(open(model, objno), {}));
    expect(results.map(({ x }) => x[0])).toEqual(near([1, 2, 1.5]));
    expect(results[1].message).toContain("Of 2 objectives, number 2 was used");
    expect(refusal(() => open(model, 3)).message).toMatch(/objno: found 3, expected at most 2/);
  });
});

test.each([
  [{ rows: [{ partner: 1 }, { partner: 1 }] }, /^b: found it complementary to both first and second/],
  [
    { rows: [{ partner: 1 }], objectives: [{ linear: { 0: 1 } }] },
    /^first: .*complementarity together with an objective/,
  ],
  [{ objectives: [{ expression: "o13 v0" }] }, /^floor: found this operator on a variable/],
])("refusal %# names its cause", (parts, message) => {
  expect(refusal(() => open({ variables: [{}, {}], ...parts })).message).toMatch(message);
});

test("a damaged file is refused or solved, and nothing else", () => {
  const random = new Seeded(7);
  const words = [
    "-1",
    "0",
    "1",
    "3",
    "5",
    "54",
    "64",
    "2147483647",
    "1e308",
    "inf",
    "\n",
    " ",
    "o",
    "v",
    "n",
    "C",
    "V",
  ];
  let accepted = 0;
  for (let round = 0; round < 600; round++) {
    const model = randomModel(random, 4);
    if (round % 3 === 0) {
      model.objectives = model.rows?.splice(0, 1);
      model.rows = model.rows?.map(({ partner, ...body }) => ({ ...body, upper: partner }));
    }
    const isText = round % 2 === 0;
    let bytes = isText ? Buffer.from(textNl(model)) : binaryNl(model);
    for (let left = random.integer(1, 2); left > 0; left--) {
      const at = random.integer(0, bytes.length - 1);
      const patch = isText
        ? Buffer.from(random.pick(words))
        : Buffer.of(random.pick([0, 1, 127, 255, random.integer(0, 255)]));
      bytes = Buffer.concat([bytes.subarray(0, at), patch, bytes.subarray(at + random.pick([0, 1, 1, 1, 9]))]);
    }
    try {
      expect(solveNl(modelOf(readNl(bytes), NAMES), { maxIterations: 2 }).x).toHaveLength(
        readNl(bytes).variables.start.length,
      );
      accepted++;
    } catch (error) {
      if (!(error instanceof ProblemError)) throw new Error(`round ${round}`, { cause: error });
    }
  }
  expect(accepted).toBeGreaterThan(40);
});
