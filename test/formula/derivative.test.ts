import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { differentiate } from "../../src/graph/derivative.js";
import type { Derivative } from "../../src/graph/node.js";
import { differences, jacobian, type Parsed, parse } from "../support/graph-evaluator.js";

// biome-ignore format: a matrix reads best on one line
const parameters = {
  q: [1.5, 0.7, 2], c: 1.3,
  M: [[2, -1, 0.5], [0.3, 1, 4], [-2, 0, 1]], R: [[1, 0.5, 0], [0.2, 1, -1]], row: [[1, -2, 3]],
};
const point = [0.8, 1.7, 0.45];
const count = (length: number): number[] => Array.from({ length }, (_, i) => i + 1);
const sumOfVariables = (length: number): string =>
  count(length)
    .map((i) => `x${i}`)
    .join(" + ");

function derivativeOf({ graph, pieces }: Parsed, dimension: number): Derivative {
  const derivative = differentiate(graph, pieces, dimension);
  if (!derivative) throw new Error("no derivative");
  return derivative;
}

/** Compares the derivative with differences, and returns it. */
function checked(parsed: Parsed, x: number[]): Derivative {
  const expected = differences(parsed, x).flat();
  const derivative = derivativeOf(parsed, x.length);
  const found = jacobian(parsed.graph, derivative, x).flat();
  const error = found.reduce((worst, entry, k) => Math.max(worst, Math.abs(entry - expected[k])), 0);
  expect(error).toBeLessThan(1e-6 * expected.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 1));
  return derivative;
}

describe("derivatives agree with differences", () => {
  it.each([
    ["q * sum(M @ q)", 0],
    ["-sqrt(x) + exp(x) * log(x) - sin(x) / cos(x) + tanh(x)", 0],
    ["abs(x - 1) + max(x, q) * min(x^2, 1) + max(x1, x)", 0],
    ["x^q + q^x + x^x2 + x^5 + (-x)^-2 + x^-1 + x^0", 0],
    ["M @ x + q", 0],
    ["x * (sin(x * x2) @ M)", 0],
    ["x / sum(x) + sum(x)^2", 1],
    ["x * norm(x - x1) + sum(q * x2)", 2],
    ["(1 + (R @ x)^4) @ R", 2],
    ["x * (row @ x)", 1],
    ["sum(x) @ row", 1],
    ["x + sum(R @ (x * sum(x)))", 4],
    ["M @ x + sqrt(R @ (M @ x)^2 + 100) @ R", 5],
  ])("%s, with %i extra unknowns", (text, extraUnknowns) => {
    expect(checked(parse([text], 3, { parameters }), point).extraUnknowns).toBe(extraUnknowns);
  });

  it("for several pieces, which may overlap", () => {
    const parsed = parse(["x3 * (row @ x)", "exp(R @ x) * x1"], 3, { parameters });
    parsed.pieces.push({ start: 0, node: parsed.graph.unary("sin", parsed.graph.point(1, 2)) }, parsed.pieces[1]);
    expect(checked(parsed, point).extraUnknowns).toBe(0);
  });

  it("for random formulas with shared parts", () => {
    const n = 10;
    const A = count(n).map((i) => count(n).map((j) => Math.sin(i * i + 3 * j) / 3));
    const forms = (a: string, b: string): string[] => [
      `${a} + ${b}`,
      `${a} * ${b}`,
      `${a} / (2 + cos(${b}))`,
      `(2 + sin(${a}))^tanh(${b})`,
      `sum(${a}) / 10 - ${b}`,
      `A @ (${a} + v)`,
      `(${a} * v) @ A`,
      `row @ (${a} * v)`,
    ];
    const entry = fc.tuple(fc.nat(7), fc.nat(100), fc.nat(100));
    const property = fc.property(fc.array(entry, { minLength: 6, maxLength: 12 }), fc.boolean(), (entries, scalar) => {
      const names = ["x", "x2", "v", "Q"];
      const where: Record<string, string> = { Q: `(${sumOfVariables(n)}) / 10` };
      for (const [k, [form, i, j]] of entries.entries()) {
        where[`a${k}`] = forms(names[i % names.length], names[j % names.length])[form];
        names.push(`a${k}`);
      }
      const expressions = scalar
        ? count(n).map((i) => `x${i} * sum(${names.at(-1)}) + sum(${names.at(-i)})`)
        : [`x * ${names.at(-1)} + ${names.slice(-4).join(" + ")}`];
      checked(parse(expressions, n, { parameters: { A, v: A[0], row: [A[1]] }, where }), A[2]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("the terms", () => {
  it("of an affine map are its matrix", () => {
    const parsed = parse(["M @ x + q"], 3, { parameters });
    const one = parsed.graph.number(1);
    expect(derivativeOf(parsed, 3).terms).toMatchObject([{ kind: "matrix", row: 0, column: 0, left: one, right: one }]);
  });

  it("of a power are right at 0", () => {
    const parsed = parse(["x^p + x^0"], 3, { parameters: { p: [1, 1.5, 4] } });
    const rows = jacobian(parsed.graph, derivativeOf(parsed, 3), [0, 0, 0]);
    expect(rows.map((row, i) => row[i])).toEqual([1, 0, 0]);
  });

  it("take one side of a kink", () => {
    const parsed = parse(["abs(x1)", "max(2 * x2, x2)", "min(3 * x3, x3)"], 3);
    const rows = jacobian(parsed.graph, derivativeOf(parsed, 3), [0, 0, 0]);
    expect(rows.map((row, i) => row[i])).toEqual([1, 2, 3]);
  });
});

describe("a scalar with many inputs", () => {
  const n = 60;
  const x = count(n).map((i) => i / n);
  const definitions = { where: { Q: sumOfVariables(n), price: "100 / Q" }, parameters: { row: [x] } };

  it.each([
    ["many expressions share it", count(n).map((i) => `x${i} * price / Q - price`)],
    ["it spreads over a vector", ["x * price"]],
    ["it is a product that many expressions share", count(n).map((i) => `x${i} * exp(row @ x / 20)`)],
  ])("is one extra unknown if %s", (_, expressions) => {
    const { extraUnknowns, terms } = checked(parse(expressions, n, definitions), x);
    expect(extraUnknowns).toBe(1);
    expect(terms.length).toBeLessThanOrEqual(3 * n);
  });

  it("is written out if few rows use it", () => {
    const expressions = count(n).map((i) => (i <= 2 ? `Q * price^${i} + Q` : `x${i}`));
    expect(checked(parse(expressions, n, definitions), x).extraUnknowns).toBe(0);
  });
});

describe("large formulas", () => {
  const n = 10_000;

  it("take terms in proportion to their text", () => {
    const running = Object.fromEntries(count(n).map((i) => [`s${i}`, i === 1 ? "x1" : `s${i - 1} + x${i}`]));
    const expressions = count(n).map((i) => `s${i} * x${i}`);
    expect(derivativeOf(parse(expressions, n, { where: running }), n).terms.length).toBeLessThan(10 * n);
  });

  it("sweep a long shared chain once", () => {
    const chain = Object.fromEntries(count(n).map((i) => [`a${i}`, i === n ? "x1" : `sin(a${i + 1})`]));
    const expressions = count(n).map((i) => `a1 + x${i}`);
    const { extraUnknowns, terms } = derivativeOf(parse(expressions, n, { where: chain }), n);
    expect([extraUnknowns, terms.length]).toEqual([0, 2 * n - 1]);
  });

  it("may nest sums to any depth", () => {
    const chain = Object.fromEntries(count(n).map((i) => [`a${i}`, i === n ? "x" : `x / sum(a${i + 1})`]));
    expect(derivativeOf(parse(["a1"], 3, { where: chain }), 3).extraUnknowns).toBe(n - 1);
  });

  it("have no derivative past the limit on work", () => {
    const { graph, pieces } = parse([`sin(${sumOfVariables(100)})`, ...count(99).map(String)], 100);
    expect(differentiate(graph, pieces, 100, 200)).toBeUndefined();
    expect(differentiate(graph, pieces, 100, 400)?.terms).toHaveLength(100);
  });
});
