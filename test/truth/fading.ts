// Pseudomonotone maps with one planted answer: a strongly monotone map, times a positive factor that may fade.
import { formula, type Operator, type Problem } from "../../src/index.js";
import { dot, minus, norm, plus, scaled, sum, times } from "../support/arithmetic.js";
import { plant } from "../support/planted.js";
import type { Seeded } from "../support/seeded.js";
import type { Point } from "./search.js";
import type { Scalar } from "./twins.js";

/** Functions of d, the way from the answer to x. */
const FACTORS: Scalar[] = [
  { text: "1 / (1 + d @ d)", at: (d) => 1 / (1 + dot(d, d)) },
  { text: "(1 + d @ d)^-3", at: (d) => (1 + dot(d, d)) ** -3 },
  { text: "1 / sqrt(0.01 + d @ d)", at: (d) => 1 / Math.sqrt(0.01 + dot(d, d)) },
  { text: "exp(-(d @ d) / 4)", at: (d) => Math.exp(-dot(d, d) / 4) },
  { text: "exp(-sqrt(1 + d @ d))", at: (d) => Math.exp(-Math.sqrt(1 + dot(d, d))) },
  { text: "exp(-sum(d))", at: (d) => Math.exp(-sum(d)) },
  { text: "1 / (1 + exp(3 * d[0]))", at: (d) => 1 / (1 + Math.exp(3 * d[0])) },
  { text: "1 / (1 + sum(abs(d)))^2", at: (d) => 1 / (1 + sum(d.map(Math.abs))) ** 2 },
  {
    text: "(1.1 + sin(3 * sum(d))) / (1 + sum(d^4))",
    at: (d) => (1.1 + Math.sin(3 * sum(d))) / (1 + sum(d.map((a) => a ** 4))),
  },
];
const UNITS = [1, 1, 1, 1e-4, 1e-9, 1e-14, 1e3, 1e6];
const SETS = ["reals", "reals", "orthant", "box", "simplex", "ball", "secondOrderCone", "product"] as const;

export interface Fading {
  answer: Point;
  problem: Problem;
  callback: Operator;
}

export function fadingMap(random: Seeded, seed: number): Fading {
  const n = random.integer(1, 6);
  const { set, matrix: M, offset: q, solution: answer } = plant(random, random.pick(SETS), n);
  const [factor, unit] = [FACTORS[seed % FACTORS.length], random.pick(UNITS)];
  const operator = formula([`unit * (${factor.text}) * (M @ x + q)`], {
    parameters: { unit, M, q, answer },
    where: { d: "x - answer" },
  });
  const evaluate = (x: Float64Array, out: Float64Array) =>
    out.set(scaled(unit * factor.at(minus(x, answer)), plus(times(M, x), q)));
  return {
    answer,
    problem: { operator, set, start: startNear(random, answer) },
    callback: { type: "custom", evaluate },
  };
}

export function startNear(random: Seeded, answer: Point): Point {
  const way = random.vector(answer.length);
  return plus(answer, way, random.pick([0.5, 2, 4, 8]) / norm(way));
}
