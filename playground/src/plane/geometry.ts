// What the picture needs to know of a problem or a model of two or three unknowns.
import { box, type ConvexSet, type Model, type Problem, prepare, product, solveBatch } from "varineq";
import { openProblem } from "../shared.js";
import type { Point } from "./frame.js";
import { circleAround, rimOf, withinConstraints } from "./region.js";

/** The picture needs only a rough answer, and must not wait long for it. */
export const ROUGH = { tolerance: 1e-4, maxIterations: 500 };

export interface Arrow {
  point: Point;
  value: Point;
}

export interface Geometry {
  readonly set: ConvexSet;
  /** The part of the set that meets the constraints, as a polygon. It is true well inside this circle. */
  feasible(centre: Point, radius: number): Point[];
  /** The same, for a set that is this polygon. */
  within(corners: Point[]): Point[];
  fieldAt(grid: Point[]): Arrow[];
}

export function problemGeometry({ operator, variables, set, constraints }: Problem): Geometry {
  return {
    set,
    feasible: (centre, radius) => withinConstraints(rimOf(set, centre, radius), constraints),
    within: (corners) => withinConstraints(corners, constraints),
    // Over the set {x}, the answer is x and its value is an element of F(x), whatever the kind of operator.
    fieldAt(grid) {
      const solver = prepare({ operator, variables, set: box(grid[0], grid[0]) }, ROUGH);
      try {
        return grid.flatMap((point) => {
          const { status, value } = solver.solve({ "set.lower": point, "set.upper": point });
          return status === "solved" ? [{ point, value: [...value] }] : [];
        });
      } finally {
        solver.dispose();
      }
    },
  };
}

const mapValues = <From, To>(record: Record<string, From> = {}, change: (value: From) => To): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value)]));

/** Undefined for equations, which give no direction to any one variable. */
export function modelGeometry(model: Model): Geometry | undefined {
  const { written } = openProblem(model);
  if (!written || written.unowned.length > 0) return undefined;
  const { labels, parameters, where, conditions, minimize, maximize } = model;
  const parts = [...written.variables.values()];
  const sets = parts.map(({ name, start, length, fixed }) => {
    const side = (bounds: Float64Array): Float64Array =>
      bounds
        .slice(start, start + length)
        .map((bound, i) => (Number.isNaN(fixed?.[i] ?? NaN) ? bound : (fixed?.[i] ?? 0)));
    return model.variables[name].set ?? box(side(written.lower), side(written.upper));
  });
  const set = sets.length === 1 ? sets[0] : product(...sets);
  const constraints = Object.fromEntries(Array.from(written.constraints, ([name, { text }]) => [name, text]));
  const zeros = parts.map(({ shape, length }) => ({
    shape: shape.map(({ size }) => size),
    data: Array(length).fill(0),
  }));

  /** Solves an instance for each point, which is cut into the variables' parts and written to their `paths`. */
  function solveAt(variant: Model, points: Point[], paths: (name: string, index: number) => string[]) {
    const changes = parts.flatMap(({ name, start, length }, k) =>
      paths(name, k).map((path) => [path, points.flatMap((point) => point.slice(start, start + length))]),
    );
    const { status, x, value } = solveBatch(variant, Object.fromEntries(changes), ROUGH);
    const own = (all: Float64Array, i: number): Point => [
      ...all.subarray(i * points[i].length, (i + 1) * points[i].length),
    ];
    return points.flatMap((_, i) => (status[i] === "solved" ? [{ point: own(x, i), value: own(value, i) }] : []));
  }

  /** Constraints may be curved, so the nearest feasible points are found by a model of their own. */
  function projected(points: Point[]): Point[] {
    const nearest: Model = {
      labels,
      parameters: { ...parameters, ...Object.fromEntries(zeros.map((zero, k) => [`_near${k}`, zero])) },
      variables: model.variables,
      where,
      minimize: parts.map(({ name }, k) => `sum((${name} - _near${k})^2)`).join(" + "),
      constraints,
    };
    return solveAt(nearest, points, (_, k) => [`parameters._near${k}`]).map(({ point }) => point);
  }

  const isFree = written.constraints.size === 0;
  return {
    set,
    feasible: (centre, radius) => (isFree ? rimOf(set, centre, radius) : projected(circleAround(centre, radius))),
    within(corners) {
      if (isFree) return corners;
      // A circle in the triangle's plane, through points far beyond its corners.
      const [a, b, c] = corners;
      const lifted = ([u, v]: Point): Point => a.map((_, i) => a[i] + u * (b[i] - a[i]) + v * (c[i] - a[i]));
      return projected(circleAround([0, 0], 10).map(lifted));
    },
    fieldAt(grid) {
      const variables = Object.fromEntries(
        parts.map(({ name }, k) => [
          name,
          { shape: model.variables[name].shape ?? zeros[k].shape, lower: zeros[k], upper: zeros[k] },
        ]),
      );
      const players = mapValues(model.players, (player) => ({ ...player, constraints: undefined }));
      const pinned = { labels, parameters, variables, where, conditions, players, minimize, maximize };
      return solveAt(pinned, grid, (name) => [`variables.${name}.lower`, `variables.${name}.upper`]);
    },
  };
}
