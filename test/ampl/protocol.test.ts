import { expect, test } from "vitest";
import { parseOptions } from "../../src/ampl/options.js";
import { readNl } from "../../src/ampl/read.js";
import { formatSol } from "../../src/ampl/sol.js";
import { refusal } from "../support/refusal.js";
import { textNl } from "./write-nl.js";

test.each([
  ["", {}],
  ["tolerance=1e-6 maxIterations=5", { tolerance: 1e-6, maxIterations: 5 }],
  [" max_iterations = 5\n TIMEOUTMS 20 ", { maxIterations: 5, timeoutMs: 20 }],
  [`method="fang-chen-yang" backend='reference'`, { method: "fang-chen-yang", backend: "reference" }],
  ["maxIterations=1 maxIterations=inf", { maxIterations: Infinity }],
  ["convergence_tolerance=1e-9 major_iteration_limit=500", { tolerance: 1e-9, maxIterations: 500 }],
  ["timeoutMs=1 time_limit=2.5", { timeoutMs: 2500 }],
])("the options %j", (text, options) => {
  expect(parseOptions(text)).toEqual({ options, passedOver: [] });
});

test("the library's options are kept apart, and PATH's tuning is passed over", () => {
  const settings = parseOptions("objno=3 crash_method=none", "objno=2 wantsol=8 NMS no crash_method=pnewton");
  expect(settings).toEqual({ options: {}, objno: 2, wantsol: 8, passedOver: ["crash_method", "nms"] });
});

test.each([
  ["tol=1e-6", /unknown option "tol".*Did you mean "tolerance"/],
  ["crash_metod=none", /unknown option "crash_metod".*Did you mean "crash_method"/],
  ["time_limit=soon", /time_limit: found "soon"/],
  ["time_limit=-2", /time_limit: found -2,/],
  ["objno=1.5", /objno: found 1.5, expected a whole number/],
  ["=3", /unknown option "=3"/],
  ["tolerance", /tolerance: found "", expected a finite number/],
  ["tolerance=1,5", /tolerance: found "1,5"/],
  ["maxIterations=-1", /maxIterations: found -1/],
  ["method=path", /method: found "path"/],
])("the option %s is refused", (text, message) => {
  expect(refusal(() => parseOptions(text)).message).toMatch(message);
});

// The layouts are those that the AMPL Solver Library writes for the same first lines.
test.each([
  ["g3 0 1 0", "3 0 1 0 1 1 2 2"],
  ["g9 0 1 0 9 20120328 0 4 0 4", "9 0 1 0 9 20120328 0 4 0 4 1 1 2 2"],
  ["g3 2 3 0 1e-9", "5 2 3 0 1 1 2 2 1e-9"],
])("a .sol file answers %s", (first, counts) => {
  const { handshake } = readNl(Buffer.from(textNl({ variables: [{}] }).replace("g3 1 1 0", first)));
  const [duals, x, rc] = [Float64Array.of(-0.25), Float64Array.of(1 / 3, 1e21), Float64Array.of(0, -2.5)];
  const solution = { message: "one\n\ntwo", code: 400, objectiveIndex: 0, duals, x, suffixes: { rc } };
  const numbers = `${counts} -0.25 0.3333333333333333 1e+21`.replaceAll(" ", "\n");
  expect(formatSol(handshake, solution)).toBe(
    `one\ntwo\n\nOptions\n${numbers}\nobjno 0 400\nsuffix 4 2 3 0 0\nrc\n0 0\n1 -2.5\n`,
  );
});
