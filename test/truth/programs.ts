// Random models of one objective, each with a task for the search that judges it.
import { type ConvexSet, type Model, type Options, solve } from "../../src/index.js";
import { dot, filled, minus, norm, plus, range, scaled, sum } from "../support/arithmetic.js";
import { randomBounds, randomSet } from "../support/random-sets.js";
import type { Seeded } from "../support/seeded.js";
import { distanceTo, slowProject } from "../support/slow-sets.js";
import { lowestNear, type Point, pulledIn, type Task } from "./search.js";
import type { Fault } from "./seeds.js";
import { applied, type Scalar, spelt, Twins, total } from "./twins.js";

const SHAPES = [
  [1],
  [2],
  [3],
  [4],
  [5],
  [6],
  [7],
  [8],
  [1, 1],
  [1, 3],
  [2, 1],
  [2, 2],
  [2, 3],
  [3, 2],
  [4, 2],
  [3, 3],
  [2, 2, 2],
  [2, 1, 3],
  [1, 2, 2],
];

/** Where v may lie: in the model's words, and in the judge's. */
interface Region extends Pick<Task, "admit"> {
  variable: object;
  constraints?: Record<string, string>;
  excess(x: Point): number;
}

export interface NonlinearProgram extends Task, Pick<Region, "excess"> {
  model: Model;
}

function regionOf(set: ConvexSet, variable: object, constraints?: Record<string, string>): Region {
  return { variable, constraints, admit: (x) => slowProject(set, x), excess: (x) => distanceTo(set, x) };
}

export const anywhere = (_: Seeded, { size }: Twins): Region => regionOf({ type: "reals", dimension: size }, {});

export function inSet(random: Seeded, { size }: Twins): Region {
  const kind = random.pick(["orthant", "box", "simplex", "boxSection", "ball", "l1Ball", "secondOrderCone"] as const);
  const set = randomSet(random, kind, size);
  return regionOf(set, { set });
}

/** One linear equation within bounds, which the judge knows as a set. */
function onPlane(random: Seeded, twins: Twins): Region {
  const { inside, lower, upper } = randomBounds(random, twins.size);
  const weights = inside.map(() => random.pick([1, 1, -1, 2]));
  const level = dot(weights, inside);
  return regionOf(
    { type: "boxSection", weights, lower, upper, min: level, max: level },
    { set: { type: "box", lower, upper } },
    { plane: `${spelt(weights)} @ ${twins.flat.text} == ${level}` },
  );
}

/** Convex inequalities with room to spare at one point of the region. */
export function constrained(random: Seeded, twins: Twins): Region {
  const region = random.pick([anywhere, anywhere, inSet, onPlane])(random, twins);
  const inside = region.admit(random.vector(twins.size)) as Point;
  const limits = range(random.integer(1, 2)).map(() => {
    const { text, at } = twins.convex(0);
    const limit = Math.ceil(10 * at(inside) + random.pick([1, 5])) / 10;
    return { text: random.pick([`${text} <= ${limit}`, `${limit} >= ${text}`]), at: (x: Point) => at(x) - limit };
  });
  const worst = (x: Point) => Math.max(...limits.map(({ at }) => at(x)));
  return {
    variable: region.variable,
    constraints: { ...region.constraints, ...Object.fromEntries(limits.map(({ text }, k) => [`limit${k}`, text])) },
    admit: (x) => pulledIn(region.admit(x) as Point, inside, (point) => worst(point) <= 0),
    excess: (x) => Math.max(region.excess(x), worst(x)),
  };
}

/** The surface of a ball, or all that lies outside it. */
export function aroundBall(random: Seeded, twins: Twins): Region {
  const center = random.pick([filled(twins.size), twins.numbers(twins.size)]);
  const [radius, relation] = [random.pick([0.5, 1, 2]), random.pick(["==", ">="])];
  const away = `${twins.flat.text} - ${spelt(center)}`;
  const distance = (x: Point) => norm(minus(x, center));
  const excess = (x: Point) => (relation === "==" ? Math.abs(radius - distance(x)) : radius - distance(x));
  return {
    variable: {},
    constraints: {
      ball: random.pick([`sum((${away})^2) ${relation} ${radius ** 2}`, `norm(${away}) ${relation} ${radius}`]),
    },
    admit: (x) => (excess(x) > 0 ? plus(center, minus(x, center), radius / distance(x)) : x),
    excess,
  };
}

type Place = typeof anywhere;

function programOf(random: Seeded, seed: number, place: Place, termsOf: (twins: Twins) => Scalar[]): NonlinearProgram {
  const twins = new Twins(random, SHAPES[seed % SHAPES.length]);
  const { text, at } = total(termsOf(twins));
  const { variable, constraints, admit, excess } = place(random, twins);
  const model = {
    variables: { v: { shape: twins.shape, ...variable } },
    ...random.pick([{ minimize: text }, { maximize: `-(${text})` }]),
    constraints,
    start: random.pick([undefined, scaled(2, twins.numbers(twins.size))]),
  };
  return { model, cost: at, admit, excess };
}

export function convexProgram(random: Seeded, seed: number, place: Place): NonlinearProgram {
  return programOf(random, seed, place, (twins) => [
    ...range(random.integer(1, 3)).map(() => twins.convex()),
    twins.bowl(),
  ]);
}

/** Quartic walls give it a floor. */
export function bumpyProgram(random: Seeded, seed: number, place: Place): NonlinearProgram {
  return programOf(random, seed, place, (twins) => [
    ...range(random.integer(1, 2)).map(() => twins.bumpy()),
    ...range(random.integer(0, 1)).map(() => twins.convex(0)),
    applied(twins.flat, "sum($^4) / 10", (x) => sum(x.map((a) => a ** 4)) / 10),
  ]);
}

/** A point is no minimum if it has a lower one within each of the radii. */
export function faultOfPoint(random: Seeded, program: NonlinearProgram, x: Point, radii: number[]): Fault {
  if (!(program.excess(x) <= 1e-6)) return `${spelt(x)} is infeasible by ${program.excess(x)}`;
  const from = program.admit(x) as Point;
  const cost = Math.min(program.cost(x), program.cost(from));
  let lower = { point: x, cost };
  for (const radius of radii) {
    lower = lowestNear(random, program, from, radius);
    if (!(lower.cost < cost - (1e-7 + 1e-6 * radius) * (1 + Math.abs(cost)))) return undefined;
  }
  return `${spelt(x)} costs ${cost}, but ${spelt(lower.point)} costs ${lower.cost}`;
}

export function faultOfSolve(random: Seeded, program: NonlinearProgram, options: Options, radii: number[]): Fault {
  const { model, cost } = program;
  const { status, message, x, objective = NaN } = solve(model, options);
  const own = (model.maximize ? -1 : 1) * cost([...x]);
  const fault =
    status !== "solved"
      ? `${status}: ${message}`
      : Math.abs(objective - own) <= 1e-9 * (1 + Math.abs(own))
        ? faultOfPoint(random, program, [...x], radii)
        : `the objective is ${own}, not ${objective}`;
  return fault && `${fault}, in ${spelt(model)}`;
}
