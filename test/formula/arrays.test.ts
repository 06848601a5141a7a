import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { differentiate } from "../../src/graph/derivative.js";
import { gradient } from "../../src/graph/gradient.js";
import { formula, ProblemError, prepare, reals, solve, solveBatch } from "../../src/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose, largest, range, sparse } from "../support/arithmetic.js";
import { differences, erf, evaluate, jacobian, parse } from "../support/graph-evaluator.js";
import { flat, RandomArrays } from "../support/random-arrays.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";

// biome-ignore format: a matrix reads best on one line
const A = [[1, 0, 2], [0, 3, 4]];
const CASES = 200;
const labels = { town: ["ayr", "bath", "cork"] };
const parameters = { v: { shape: ["town"], data: [5, 6, 7] }, A, S: sparse(A), pick: [2, 0] };

function shown(text: string, options = {}) {
  const model = { labels, parameters, variables: { z: {} }, where: { it: text }, conditions: { z: "z" } };
  return solve(model, options).named.it;
}

describe("arrays", () => {
  // biome-ignore format: a case a line
  it.each([
    ["v[5:-9:-2]", [7, 5]],
    ["v[-9:1 + 1]", [5, 6]],
    ["v[pick]", [7, 5]],
    ["v[['cork', \"ayr\"]]['ayr']", 5],
    ["(A * v)[1:, 'bath']", [18]],
    ["(2 * v)[1:]['cork']", 14],
    ["A[[1, 0], [2, 0]]", [4, 1]],
    ["v[None]", [[5, 6, 7]]],
    ["concat(A, [v])", [[1, 0, 2], [0, 3, 4], [5, 6, 7]]],
    ["cumsum(A)", [1, 1, 3, 3, 6, 10]],
    ["max(A, axis=1)", [2, 4]],
    ["min(v, 6, [9, 1, 9])", [5, 1, 6]],
    ["S @ A.T", [[5, 8], [8, 25]]],
    ["A[::-1] @ S.T + A @ S.T", [[13, 33], [13, 33]]],
    ["2 * S.T @ S @ v", [38, 276, 444]],
    ["(v != 6) * v + (v == 6) - (v < 6)", [4, 1, 7]],
    ["if(A[0], v, -1)", [5, -1, 7]],
    ["1 + # one\n2 # two", 3],
  ])("%s", (text, value) => {
    expect(shown(text)).toEqual(value);
  });

  it.each([
    ["v[3]", /column 2: found the index 3, expected one from 0 to 2/],
    ["v[0.5]", /found 0.5 as an index/],
    ["v[z]", /depends on the unknowns/],
    ["v[v > 5]", /a comparison as an index/],
    ["v[1:1]", /column 3: found a slice that takes none/],
    ["v[::0]", /step of 0/],
    ["v[0, 0]", /2 indices for a vector/],
    ["A[None, None, None, None, None, None, None]", /9 axes/],
    ["v['bth']", /column 3: unknown label "bth".*Did you mean "bath"/],
    ["A['ayr']", /axis without labels/],
    ["v['ayr':]", /a label as a part of a slice/],
    ["v['ayr]", /column 3: found a label that never ends/],
    ["1 + 'ayr'", /only as an index/],
    ["A + v[:2]", /column 3: found a 2 × 3 matrix and a vector of length 2/],
    ["[v, 1]", /concat/],
    ["sum(A, 2)", /the axis 2/],
    ["norm(v, 1)", /Euclidean/],
    ["S + 1", /sparse matrix "S"/],
    ["0 < z < 1", /column 7: .* one comparison at a time/],
    ["z = 1", /equality is written "=="/],
  ])("refuses %s", (text, message) => {
    expect(refusal(() => shown(text))).toMatchObject({ path: "where.it", message: expect.stringMatching(message) });
  });

  it("adds a model's long sum up, whatever its length and signs", () => {
    for (const count of [16, 17, 32, 33, 49, 64, 65, 1000]) {
      const terms = range(count).map((k) => (k % 3 ? k * k : -k - 1));
      expect(shown(terms.join(" + ").replaceAll("+ -", "- "))).toBe(terms.reduce((a, b) => a + b));
    }
  });

  it("refuses what is too large to hold, alone or together, before it is made", () => {
    const outer = (n, texts) => () => solve({ operator: formula([texts.join(" + ")]), set: reals(n) });
    expect(refusal(outer(1e5, ["sum(x[:, None] * x, 0)"])).message).toMatch(
      /column 16: found an array of 10000000000 entries/,
    );
    const doubling = Object.fromEntries(range(40).map((i) => [`a${i + 1}`, `concat(a${i}, a${i})`]));
    expect(refusal(() => parse(["x"], 1, { where: { a0: "x", ...doubling } })).path).toBe("operator.where.a25");
  });

  it.each(BACKENDS)("has erf to the last digits, on %s", (backend) => {
    const points = [-7, -2.5, -0.3, 0, 1e-9, 0.9, 1.7, 4, 5.9];
    expectClose(shown(`erf(z + [${points}])`, { backend }) as number[], points.map(erf), 2e-14);
  });

  it("keeps a parameter that serves as an index from being changed", () => {
    const problem = { operator: formula(["x[order] - [1, 2]"], { parameters: { order: [0, 1] } }), set: reals(2) };
    const changes = { "operator.parameters.order": [1, 0] };
    expect(refusal(() => prepare(problem).solve(changes)).message).toContain("serves as an index");
    expect(refusal(() => solveBatch(problem, changes)).message).toContain("serves as an index");
  });
});

describe("the Jacobian of arrays", () => {
  const entriesOf = (text: string, n: number) => {
    const { graph, pieces } = parse([text], n);
    const { extraUnknowns, terms } = differentiate(graph, pieces, n);
    const entries = terms.reduce((total, term) => total + (term.kind === "entries" ? term.rows.length : term.count), 0);
    return { extraUnknowns, entries };
  };

  it("folds indexing and broadcasting into its rows and columns", () => {
    expect(entriesOf("concat(x[0], x[2:] - 2 * x[1:-1] + x[:-2], x[-1]^2)", 1000)).toEqual({
      extraUnknowns: 0,
      entries: 2996,
    });
    expect(entriesOf("sum(exp(x[::-1])[:, None] * [1, 2, 3, 4, 5, 6], 1)", 1000).extraUnknowns).toBe(0);
  });

  it("stays in proportion where writing out would fill it", () => {
    const differences = range(30).reduce((text) => `(${text} + 1)[::-1]`, "x");
    for (const text of ["cumsum(x)", "x * prod(x) + max(x)", `cumsum(cumsum(x)[::-1]) + ${differences}`]) {
      expect(entriesOf(text, 20_000).entries, text).toBeLessThan(100 * 20_000);
    }
  });
});

describe("random texts", () => {
  function randomCase(seed: number, shapeOf: (random: Seeded, n: number) => number[]) {
    const random = new Seeded(seed);
    const n = random.integer(2, 6);
    const arrays = new RandomArrays(random, n);
    const written = arrays.of(shapeOf(random, n), random.integer(1, 3));
    return { n, x: random.vector(n), written, parameters: arrays.parameters, where: arrays.where };
  }

  function expectJacobian(parsed, x: number[], label: string): void {
    const expected = differences(parsed, x).flat();
    const found = jacobian(parsed.graph, differentiate(parsed.graph, parsed.pieces, x.length), x).flat();
    expectClose(found, expected, 1e-5 * (1 + largest(expected)), label);
  }

  it.each(BACKENDS)("have their twins' shapes and values, on %s", (backend) => {
    for (const seed of range(CASES)) {
      const { n, x, written, parameters, where } = randomCase(seed, (random) =>
        range(seed % 3).map(() => random.integer(1, 4)),
      );
      const model = {
        parameters,
        variables: { x: { shape: [n], start: x } },
        where: { ...where, it: written.text },
        conditions: { x: "x" },
      };
      const { it: found } = solve(model, { backend, maxIterations: 0 }).named;
      const expected = written.at(x);
      const outline = (value) => JSON.stringify(value).replace(/[^[\],]/g, "");
      expect(outline(found), written.text).toBe(outline(expected));
      expectClose(flat(found), flat(expected), 1e-11 * (1 + largest(flat(expected))), `seed ${seed}`);
    }
  });

  it("have Jacobians that agree with differences", () => {
    for (const seed of range(CASES)) {
      const { n, x, written, ...definitions } = randomCase(seed, (_, n) => [n]);
      expectJacobian(parse([written.text], n, definitions), x, `seed ${seed}`);
    }
  });

  it("have gradients that agree with differences, and can be differentiated again", () => {
    for (const seed of range(CASES)) {
      const { n, x, written, ...definitions } = randomCase(seed, () => []);
      const { graph, pieces } = parse([written.text, "x[1:]"], n, definitions);
      const seeds = [{ node: pieces[0].node, weight: graph.number(1) }];
      const slope = { graph, pieces: gradient(graph, seeds, ({ varies }) => varies) };
      const expected = x.map(
        (value, i) => (written.at(x.with(i, value + 1e-6)) - written.at(x.with(i, value - 1e-6))) / 2e-6,
      );
      expectClose(evaluate(slope, x), expected, 1e-5 * (1 + largest(expected)), `seed ${seed}`);
      expectJacobian(slope, x, `seed ${seed}`);
    }
  });

  it("of loose tokens are accepted, or refused with a column", () => {
    const words =
      "z v v A A S pick [ [ [ ] ] ] ( ) ) , , : : .T None 'ayr' ' axis= = == < 0 1 -1 2 - * @ # sum( max( if( concat( cumsum( prod(";
    const property = fc.property(
      fc.array(fc.constantFrom(...words.split(" ")), { minLength: 2, maxLength: 7 }),
      (tokens) => {
        try {
          shown(tokens.join(" "), { outputs: ["z"] });
        } catch (error) {
          expect(error).toBeInstanceOf(ProblemError);
          expect(error.message).toMatch(/^where\.it: column \d+: /);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 10 * CASES });
  });
});
