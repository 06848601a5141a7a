// Nonlinear programs of about `size` variables. Each is feasible, has a floor, and starts where a modeller might.
import type { TestModel } from "../../test/ampl/write-nl.js";
import { list, type Uniform } from "../support/random.js";
import { exp, log, minus, power, product, sin, sqrt, square, sum, variable } from "./expressions.js";

export interface Family {
  readonly name: string;
  readonly isConvex: boolean;
  readonly sizes: readonly number[];
  readonly make: (size: number, uniform: Uniform) => TestModel;
}

const least = (terms: readonly string[], linear?: Record<number, number>) => [{ expression: sum(terms), linear }];
const gap = (i: number, j: number): string => minus(variable(i), variable(j));
/** The squared distance between two points, each of which is `axes` variables in a row. */
const apart = (a: number, b: number, axes = 2): string =>
  sum(list(axes, (k) => square(gap(axes * a + k, axes * b + k))));

/** The flows of greatest entropy, less their cost, from each origin to four destinations. */
function trips(size: number, uniform: Uniform): TestModel {
  const zones = Math.max(5, size >> 2);
  const offsets = [0, 1, 2, 4];
  const flows = list(4 * zones, () => Math.exp(uniform(-3, 3)));
  const row = (arcs: number[]) => ({
    linear: Object.fromEntries(arcs.map((arc) => [arc, 1])),
    equals: arcs.reduce((total, arc) => total + flows[arc], 0),
  });
  const leaving = list(zones, (zone) => row(list(4, (k) => 4 * zone + k)));
  const arriving = list(zones - 1, (zone) => row(offsets.map((by, k) => 4 * ((zone + by) % zones) + k)));
  return {
    variables: flows.map(() => ({ lower: 1e-9, start: 1 })),
    rows: [...leaving, ...arriving],
    objectives: least(
      flows.map((_, i) => product(variable(i), log(variable(i)))),
      flows.map(() => uniform(0, 3)),
    ),
  };
}

/** A geometric program in logarithms: the least area of a tree of gates, each of which drives two more in time. */
function gates(size: number, uniform: Uniform): TestModel {
  const load = (gate: number, next: number): string =>
    exp(next < size ? gap(next, gate) : minus(uniform(0, 2), variable(gate)));
  return {
    variables: list(size, () => ({ lower: 0 })),
    rows: list(size, (gate) => ({
      expression: sum([1, 2].map((k) => load(gate, 2 * gate + k))),
      upper: uniform(1.5, 4),
    })),
    objectives: least(list(size, (gate) => exp(variable(gate)))),
  };
}

/** The least surface over a square frame, above a bump. */
function surface(size: number, uniform: Uniform): TestModel {
  const side = Math.round(Math.sqrt(size));
  const height = uniform(0.2, 0.6) * side;
  const variables = list(side * side, (k) => {
    const [a, b] = [k % side, Math.floor(k / side)].map((place) => (2 * place) / (side - 1) - 1);
    return Math.max(a * a, b * b) === 1 ? { lower: 0, upper: 0 } : { lower: height * (1 - 4 * (a * a + b * b)) };
  });
  const cells = list(side * (side - 1), (k) => k).filter((k) => k % side < side - 1);
  return {
    variables,
    objectives: least(cells.map((k) => sqrt(sum([1, square(gap(k + 1, k)), square(gap(k + side, k))])))),
  };
}

/** An elastic band through a row of rings. */
function band(size: number, uniform: Uniform): TestModel {
  const points = size >> 1;
  const ring = (i: number) => ({
    expression: sum([i, uniform(-2, 2)].map((centre, k) => square(minus(variable(2 * i + k), centre)))),
    upper: uniform(0.1, 1),
  });
  return {
    variables: list(size, () => ({})),
    rows: list(points, ring),
    objectives: least(list(points - 1, (i) => apart(i, i + 1))),
  };
}

/** Rosenbrock's valley, in chains of ten. */
function valleys(size: number, uniform: Uniform): TestModel {
  const bend = (i: number): string => product(uniform(10, 200), square(minus(variable(i + 1), square(variable(i)))));
  const terms = list(size, (i) => [square(minus(variable(i), 1)), ...(i % 10 < 9 ? [bend(i)] : [])]);
  return { variables: list(size, () => ({ start: uniform(-2, 0) })), objectives: least(terms.flat()) };
}

/** Rigid links of unequal weight, which hang between two hooks. They start in a shallow V. */
function chain(size: number, uniform: Uniform): TestModel {
  const links = (size >> 1) - 1;
  const variables = list(links + 1, (i) =>
    [0.6 * i, -0.3 * Math.min(i, links - i)].map((start) =>
      i % links === 0 ? { lower: start, upper: start, start } : { start },
    ),
  ).flat();
  return {
    variables,
    rows: list(links, (i) => ({ expression: apart(i, i + 1), equals: 1 })),
    objectives: [{ linear: Object.fromEntries(list(links, (i) => [2 * i + 1, uniform(0.5, 1.5) / links])) }],
  };
}

/** A pendulum that a weak motor swings up. Each step has an angle, a speed and a torque. */
function swing(size: number, uniform: Uniform): TestModel {
  const steps = Math.floor(size / 3);
  const tick = Math.min(10 / steps, 0.3);
  const most = uniform(0.5, 0.9);
  const state = (t: number) => (t === 0 ? { lower: 0, upper: 0 } : {});
  const turns = list(steps - 1, (t) => ({
    expression: product(tick, sin(variable(3 * t))),
    linear: { [3 * t + 4]: 1, [3 * t + 1]: -1, [3 * t + 2]: -tick },
    equals: 0,
  }));
  const moves = list(steps - 1, (t) => ({ linear: { [3 * t + 3]: 1, [3 * t]: -1, [3 * t + 4]: -tick }, equals: 0 }));
  const misses = list(3 * steps, (i) => square(minus(variable(i), i % 3 === 0 ? Math.PI : 0)));
  return {
    variables: list(steps, (t) => [state(t), state(t), { lower: -most, upper: most }]).flat(),
    rows: [...turns, ...moves],
    objectives: least(misses.map((miss, i) => product(i % 3 === 0 ? tick : tick / 10, miss))),
  };
}

/** The cheapest dispatch on a ring with chords, where a line carries the sine of its angle. Each bus has an angle and a plant. */
function dispatch(size: number, uniform: Uniform): TestModel {
  const buses = size >> 1;
  const lines = (bus: number) => [1, 3, buses - 1, buses - 3].map((by) => sin(gap(2 * bus, 2 * ((bus + by) % buses))));
  return {
    variables: list(buses, (bus) => [
      bus === 0 ? { lower: 0, upper: 0 } : { lower: -0.5, upper: 0.5 },
      { lower: 0, upper: 3 },
    ]).flat(),
    rows: list(buses, (bus) => ({
      expression: sum(lines(bus)),
      linear: { [2 * bus + 1]: -1 },
      equals: -uniform(0.2, 2),
    })),
    objectives: least(
      list(buses, (bus) => product(uniform(1, 5), square(variable(2 * bus + 1)))),
      Object.fromEntries(list(buses, (bus) => [2 * bus + 1, uniform(10, 60)])),
    ),
  };
}

/** Thomson's problem: charges on a sphere, each of which repels every other. */
function charges(size: number, uniform: Uniform): TestModel {
  const count = size / 3;
  return {
    variables: list(size, () => ({ start: uniform(-1, 1) })),
    rows: list(count, (i) => ({ expression: sum(list(3, (k) => square(variable(3 * i + k)))), equals: 1 })),
    objectives: least(list(count, (i) => list(i, (j) => power(apart(i, j, 3), -0.5))).flat()),
  };
}

const SIZES: readonly number[] = [20, 500, 10_000];

export const FAMILIES: readonly Family[] = [
  { name: "trips of most entropy", isConvex: true, sizes: SIZES, make: trips },
  { name: "gate sizing", isConvex: true, sizes: SIZES, make: gates },
  { name: "least surface", isConvex: true, sizes: SIZES, make: surface },
  { name: "band through rings", isConvex: true, sizes: SIZES, make: band },
  { name: "curved valleys", isConvex: false, sizes: SIZES, make: valleys },
  { name: "hanging chain", isConvex: false, sizes: SIZES, make: chain },
  { name: "pendulum", isConvex: false, sizes: SIZES, make: swing },
  { name: "power dispatch", isConvex: false, sizes: SIZES, make: dispatch },
  { name: "charges on a sphere", isConvex: false, sizes: [30, 300], make: charges },
];
