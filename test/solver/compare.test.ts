import { afterEach, expect, it, vi } from "vitest";
import * as core from "../../src/core.js";
import { affine, compare, customOperator, formula, orthant, solve } from "../../src/index.js";
import { METHODS } from "../../src/problem/options.js";
import { plus } from "../support/arithmetic.js";
import { stepping, tseng } from "../support/own-methods.js";
import { refusal } from "../support/refusal.js";

const plain = {
  operator: affine(
    [
      [2, 1],
      [-1, 2],
    ],
    [-2, 3],
  ),
  set: orthant(2),
  start: [3, 3],
};
// It starts on a maximum, which `auto` leaves.
const model = { variables: { a: { lower: -2, upper: 2 } }, minimize: "(a^2 - 1)^2" };

afterEach(() => vi.restoreAllMocks());

it.each([
  [compare, plain],
  [core.compare, plain],
  [compare, model],
])("has a row for each method, as its solve went", (compare, problem) => {
  const options = { tolerance: 1e-6, maxIterations: 40 };
  const methods = [...METHODS, tseng];
  for (const [k, row] of compare(problem, methods, options).entries()) {
    const history = [];
    const onIteration = ({ residual }) => history.push(residual);
    const { status, message, residual, iterations, evaluations } = solve(problem, {
      ...options,
      method: methods[k],
      onIteration,
    });
    expect(row).toMatchObject({ method: [...METHODS, "tseng"][k], status, message, residual, iterations, evaluations });
    expect([row.residuals.length, ...row.residuals]).toEqual([iterations + 1, ...history]);
  }
});

it("runs all the named methods by default, and has a residual even where nothing was iterated", () => {
  const rows = compare({ operator: formula(["log(-1 - x)"]), set: orthant(1) });
  expect(rows.map(({ method, residuals }) => [method, ...residuals])).toEqual(METHODS.map((name) => [name, Infinity]));
});

/** A problem on a clock that only its F moves, by what `cost` says. */
function onClock(cost) {
  const clock = { time: 0, calls: 0 };
  vi.spyOn(performance, "now").mockImplementation(() => clock.time);
  const operator = customOperator(([x], out) => {
    clock.time += cost(clock.calls++);
    out[0] = x - 1;
  });
  return { clock, problem: { operator, set: orthant(1) } };
}
// F is called at the start, by the step, and at the answer.
const exact = stepping((x, { F }) => plus(x, F(x), -1));

it("leaves warming up out of the time", () => {
  const { problem } = onClock((call) => (call < 7 ? 4 : 1));
  expect(compare(problem, [exact, exact]).map(({ milliseconds }) => milliseconds)).toEqual([3, 3]);
});

it("runs a long solve once, and leaves the caller's onIteration out of its time", () => {
  const { problem, clock } = onClock(() => 1000);
  const [{ milliseconds }] = compare(problem, [exact], { onIteration: () => (clock.time += 50) });
  expect([milliseconds, clock.calls]).toEqual([3000, 3]);
});

it("shows onIteration each iterate once, and lets it abort a method", () => {
  const seen = [];
  const rows = compare(plain, ["segment", tseng], { onIteration: ({ iteration }) => seen.push(iteration) !== 2 });
  expect(rows.map(({ status }) => status)).toEqual(["aborted", "solved"]);
  expect(seen).toEqual([0, 1, ...rows[1].residuals.keys()]);
});

it.each([
  ["auto", undefined, "methods"],
  [{ tolerance: 1 }, undefined, "methods"],
  [["auto", "korpelevic"], undefined, "methods[1]"],
  [[{ name: "mine" }], undefined, "methods[0].make"],
  [undefined, { method: "auto" }, "options.method"],
  [undefined, { tolerance: -1 }, "options.tolerance"],
])("refuses the methods %j with the options %j", (methods, options, path) => {
  expect(refusal(() => compare(plain, methods, options)).path).toBe(path);
});
