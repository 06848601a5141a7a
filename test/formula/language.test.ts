import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ProblemError } from "../../src/base/error.js";
import { LENGTH_LIMIT } from "../../src/formula/reader.js";
import { NESTING_LIMIT } from "../../src/formula/syntax.js";
import { type Definitions, evaluate, parse } from "../support/graph-evaluator.js";

// biome-ignore format: a matrix reads best on one line
const parameters = { u: [2, -1], v: [3, 0, 4], M: [[1, 0, 2], [-1, 3, 1]], tax: 0.25 };

function valueAt(text: string, x: number, definitions: Definitions = {}): number {
  return evaluate(parse([text], 1, { parameters, ...definitions }), [x])[0];
}

function errorOf(expressions: string[], definitions: Definitions = {}, dimension = 1): ProblemError {
  try {
    parse(expressions, dimension, { parameters, ...definitions });
  } catch (error) {
    if (error instanceof ProblemError) return error;
    throw error;
  }
  throw new Error("the formula was accepted");
}

describe("values", () => {
  it.each([
    ["-x^2", -4],
    ["x^x^3", 256],
    ["x ** -x * 3", 0.75],
    ["-x^-x^2", -1 / 16],
    ["12 / x / 3 - x - 1", -1],
    ["1 - -x + +x * -3", -3],
    ["2.5E+1 + .25\n+\t3. + 5e-1", 28.75],
    ["x1 * tax", 0.5],
    ["sum(M @ v)", 12],
    ["sum(u @ M)", 3],
    ["u @ M @ v", 21],
    ["u @ (M) @ v^2", 75],
    ["sum(-M @ v)", -12],
    ["sum(x * M / 4 @ v)", 6],
    ["sum(u @ (M * x))", 6],
    ["v @ v + dot(u, u)", 30],
    ["norm(v) + norm(-x)", 7],
    ["sum(max(v, x)) + sum(min(1, u))", 9],
    ["sqrt(8 * x) + abs(1 - x) + log(exp(x))", 7],
    ["sin(x) + 2 * cos(x) + 4 * tanh(x)", Math.sin(2) + 2 * Math.cos(2) + 4 * Math.tanh(2)],
  ])("%s at x = 2", (text, value) => {
    expect(valueAt(text, 2)).toBeCloseTo(value, 13);
  });

  it("joins the expressions", () => {
    const parsed = parse(["x3", "u * x1", "sum(x)"], 4, { parameters });
    expect(parsed.pieces.map(({ start }) => start)).toEqual([0, 1, 3]);
    expect(evaluate(parsed, [5, 6, 7, 8])).toEqual([7, 10, -5, 26]);
  });

  it("gives x to a variable of that name, and otherwise to the whole point", () => {
    expect(evaluate(parse(["x", "y"], 2, { variables: ["y", "x"] }), [1, 2])).toEqual([2, 1]);
    expect(evaluate(parse(["x * λ₁ + größe"], 2, { variables: ["λ₁", "größe"] }), [3, 2])).toEqual([11, 8]);
  });

  it("takes where entries in any order, also for a matrix", () => {
    expect(valueAt("a", 2, { where: { a: "sum(N @ b) + c", b: "v * c", c: "x + 1", N: "M" } })).toBe(39);
  });

  it("treats the names of JavaScript and of functions like any other", () => {
    const parameters = JSON.parse('{ "__proto__": 3, "constructor": 5, "sum": [1, 6] }');
    expect(valueAt("__proto__ * constructor + sum(sum)", 0, { parameters })).toBe(22);
    expect(errorOf(["toString"]).message).toContain("unknown name");
    expect(errorOf(["constructor(x)"]).message).toContain("unknown function");
  });
});

describe("errors", () => {
  it.each([
    ["", /column 1: found the end, expected a number/],
    ["2 * (x + 1", /column 11: found the end, .* "\(" at column 5/],
    ["x + 1)", /column 6: found "\)"/],
    ["2x", /column 2: found "x", expected an operator/],
    ["𝑥 $ 1", /column 3: found "\$"/],
    ["x[1]", /column 2: found the index 1, expected one from 0 to 0/],
    ["max(x,)", /column 7: found "\)"/],
    ["1e999", /column 1: .* finite/],
    ["x + taxx", /column 5: unknown name "taxx".*did you mean "tax"/],
    ["x2", /unknown name "x2"; the one variable is x1/],
    ["x01", /unknown name "x01"/],
    ["exp + 1", /called with brackets/],
    ["1 + sqr(x)", /column 5: unknown function "sqr".*did you mean "sqrt"/],
    ["dot(x)", /found 1 argument for "dot", expected 2/],
    ["sum()", /found 0 arguments for "sum", expected 1/],
    ["sum(u + v)", /column 7: found a vector of length 2 and a vector of length 3/],
    ["dot(x1, v)", /a scalar and a vector of length 3 for "dot"/],
    ["M @ u", /column 3: found a 2 × 3 matrix and .* expected a vector of length 3/],
    ["v @ M", /expected a vector of length 2/],
    ["M @ M", /expected 3 rows on the right/],
    ["u * M @ v", /column 3: .* shapes that broadcast/],
    ["M", /2 × 3 matrix, expected a scalar or a vector/],
  ])("refuses %j", (text, message) => {
    const error = errorOf([text]);
    expect(error.path).toBe("operator.expressions[0]");
    expect(error.message).toMatch(message);
  });

  it("counts the values", () => {
    expect(errorOf(["v", "1"], { path: "operator.base" }, 3).message).toMatch(
      /^operator\.base\.expressions: found 4 values \(3 \+ 1\), expected 3/,
    );
  });

  it("blames the where entry at fault, used or not", () => {
    expect(errorOf(["x"], { where: { a: "b", b: "1 + nothing" } }).message).toMatch(/^operator\.where\.b: column 5/);
    expect(errorOf(["x"], { where: { a: "b", b: "c", c: "2 * b" } }).message).toMatch(
      /^operator\.where\.c: column 5: found the circular definition b → c → b,/,
    );
  });

  it.each<[Definitions, string]>([
    [{ parameters: { x: 1 } }, "operator.parameters.x"],
    [{ parameters: { x2: 1 } }, "operator.parameters.x2"],
    [{ variables: ["a", "tax"] }, "operator.parameters.tax"],
    [{ where: { tax: "1" } }, "operator.where.tax"],
    [{ variables: ["a", "b"], where: { b: "1" } }, "operator.where.b"],
    [{ variables: ["a", "a"] }, "variables[1]"],
  ])("refuses a name defined twice in %j", (definitions, path) => {
    expect(errorOf(["x"], definitions, 2)).toMatchObject({ path, message: expect.stringContaining("defined twice") });
  });
});

describe("limits", () => {
  const count = (length: number): number[] => Array.from({ length }, (_, i) => i + 1);

  it("takes a sum of 50,000 terms, and as many expressions", () => {
    const x = count(50_000);
    const names = x.map((i) => `x${i}`);
    expect(evaluate(parse(names.with(0, names.join(" + ")), x.length), x)).toEqual(x.with(0, 25_000 * 50_001));
  });

  it("takes a chain of 20,000 where entries, and reports a circle of as many briefly", () => {
    const where = Object.fromEntries(count(20_000).map((i) => [`a${i}`, `a${i + 1} + 1`]));
    expect(valueAt("a1", 2, { where: { ...where, a20001: "x" } })).toBe(20_002);
    expect(errorOf(["a1"], { where: { ...where, a20001: "a1" } }).message).toContain("a4 → … → a20000 → a20001 → a1");
  });

  it("does not list the default names", () => {
    expect(parse(["x - x999999999"], 1e9).pieces[0].node.length).toBe(1e9);
    expect(errorOf(["x_77"], {}, 1e9).message).toContain('did you mean "x77"');
  });

  it.each([
    ["(", ")"],
    ["abs(", ")"],
    ["-", ""],
    ["x^", ""],
  ])("nests %s up to the limit", (open, close) => {
    const nested = (depth: number): string => `${open.repeat(depth)}x${close.repeat(depth)}`;
    expect(valueAt(nested(NESTING_LIMIT), 1)).toBe(1);
    for (const depth of [NESTING_LIMIT + 1, 100_000]) expect(errorOf([nested(depth)]).message).toContain("nesting");
  });

  it("bounds the length of all texts together", () => {
    const half = "x".padEnd(LENGTH_LIMIT / 2);
    expect(valueAt(half, 2, { where: { a: half } })).toBe(2);
    expect(errorOf([`${half} `], { where: { a: half } }).message).toContain(`at most ${LENGTH_LIMIT}`);
  });
});

describe("random texts", () => {
  /** A text with no more brackets than Python needs, the level at which it binds, and its value at x = 1.5. */
  type Written = { text: string; level: number; value: number };
  const inside = ({ text, level }: Written, least: number): string => (level < least ? `(${text})` : text);
  const operators: [string, number, number, number, (a: number, b: number) => number][] = [
    ["+", 1, 1, 2, (a, b) => a + b],
    [" - ", 1, 1, 2, (a, b) => a - b],
    ["*", 2, 2, 3, (a, b) => a * b],
    [" / ", 2, 2, 3, (a, b) => a / b],
    ["^", 4, 5, 3, Math.pow],
    ["**", 4, 5, 3, Math.pow],
  ];
  const { written } = fc.letrec<{ written: Written }>((tie) => ({
    written: fc.oneof(
      { maxDepth: 5 },
      fc
        .constantFrom("x", "0.75", "1", "2", "2.5")
        .map((text) => ({ text, level: 5, value: text === "x" ? 1.5 : +text })),
      tie("written").map((a) => ({ text: `-${inside(a, 3)}`, level: 3, value: -a.value })),
      {
        weight: 4,
        arbitrary: fc
          .tuple(fc.constantFrom(...operators), tie("written"), tie("written"))
          .map(([[symbol, level, left, right, apply], a, b]) => ({
            text: inside(a, left) + symbol + inside(b, right),
            level,
            value: apply(a.value, b.value),
          })),
      },
    ),
  }));

  it("are read with Python's precedence", () => {
    const property = fc.property(written, ({ text, value }) => {
      if (Number.isFinite(value) && value !== 0) expect(valueAt(text, 1.5) / value).toBeCloseTo(1, 9);
      else expect(valueAt(text, 1.5)).toBe(value + 0); // Pieces are added to 0, which turns −0 into 0.
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it("are accepted or refused with a ProblemError", () => {
    const token = fc.constantFrom(
      ..."x u v M tax sum( max( dot( ( ( ) ) , + - * ** / @ @ ^ 1 .5 1e . é 😀".split(" "),
      " ",
    );
    const property = fc.property(fc.array(token, { maxLength: 8 }), (tokens) => {
      try {
        expect(valueAt(tokens.join(""), 2)).toBeTypeOf("number");
      } catch (error) {
        expect(error).toBeInstanceOf(ProblemError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 10_000 });
  });
});
