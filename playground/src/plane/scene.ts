// What the picture shows beside the iterates. It is worked out in the worker.
import { box, type ConvexSet, type Problem, prepare, project, solve } from "varineq";
import {
  type Frame,
  frameAround,
  HEIGHT,
  isInView,
  type Point,
  toPixel,
  toPoint,
  unitsPerPixel,
  WIDTH,
} from "./frame.js";
import { rimOf, withinConstraints } from "./region.js";

export interface Scene {
  frame: Frame;
  set: ConvexSet;
  start: Point;
  /** The polygon of `set`, and the part of it that meets the constraints. */
  rim: Point[];
  feasible: Point[];
  field: { point: Point; value: Point }[];
}

const ARROW_SPACING = 28;
const ARROWS_ALONG_SIDE = 13;
/** The picture needs only a rough answer, and must not wait long for it. */
const ROUGH = { tolerance: 1e-4, maxIterations: 500 };

function planeFrame(problem: Problem, start: Point, present?: Frame): Frame {
  const { status, x } = solve(problem, ROUGH);
  const landmarks = status === "solved" ? [start, [...x]] : [start];
  if (present?.kind === "plane" && landmarks.every((point) => isInView(toPixel(present, point)))) return present;
  const far = 1e6 * Math.max(1, ...start.map(Math.abs));
  const rim = withinConstraints(rimOf(problem.set, start, far), problem.constraints);
  const isBounded = rim.length > 0 && rim.every(([x, y]) => Math.hypot(x - start[0], y - start[1]) < far / 100);
  return isBounded ? frameAround([...rim, ...landmarks], 0.82) : frameAround(landmarks, 0.45);
}

function planeGrid(frame: Frame, set: ConvexSet): Point[] {
  const grid: Point[] = [];
  for (let x = ARROW_SPACING; x < WIDTH; x += ARROW_SPACING) {
    for (let y = ARROW_SPACING / 2; y < HEIGHT - ARROW_SPACING / 2; y += ARROW_SPACING) {
      const point = toPoint(frame, [x, y]);
      const nearest = [...project(set, point)];
      // Points just outside count too, or a set with no interior would get no arrows.
      const distance = Math.hypot(nearest[0] - point[0], nearest[1] - point[1]) / unitsPerPixel(frame);
      if (distance < ARROW_SPACING / 4) grid.push(nearest);
    }
  }
  return grid;
}

function triangleGrid(total: number): Point[] {
  const grid: Point[] = [];
  for (let i = 0; i < ARROWS_ALONG_SIDE; i++) {
    for (let j = 0; i + j < ARROWS_ALONG_SIDE; j++) {
      const steps = [i, j, ARROWS_ALONG_SIDE - 1 - i - j];
      grid.push(steps.map((step) => ((step + 2 / 3) * total) / (ARROWS_ALONG_SIDE + 1)));
    }
  }
  return grid;
}

/** Over the set {x}, the answer is x and its value is an element of F(x), whatever the kind of operator. */
function fieldAt(grid: Point[], { operator, variables }: Problem): Scene["field"] {
  if (grid.length === 0) return [];
  const solver = prepare({ operator, variables, set: box(grid[0], grid[0]) }, ROUGH);
  try {
    return grid.flatMap((point) => {
      const { status, value } = solver.solve({ "set.lower": point, "set.upper": point });
      return status === "solved" ? [{ point, value: [...value] }] : [];
    });
  } finally {
    solver.dispose();
  }
}

/** Undefined unless the problem has two variables, or a simplex of three. */
export function sceneOf(problem: Problem, projectedStart: Float64Array, present?: Frame): Scene | undefined {
  if (projectedStart.length > 3) return undefined;
  const { set, constraints } = problem;
  const start = [...projectedStart];
  const compose = (frame: Frame, rim: Point[], grid: Point[]): Scene => {
    return { frame, set, start, rim, feasible: withinConstraints(rim, constraints), field: fieldAt(grid, problem) };
  };
  if (start.length === 2) {
    const frame = planeFrame(problem, start, present);
    const rim = rimOf(set, toPoint(frame, [WIDTH / 2, HEIGHT / 2]), 3 * WIDTH * unitsPerPixel(frame));
    return compose(frame, rim, planeGrid(frame, set));
  }
  if (start.length !== 3 || set.type !== "simplex" || set.total === 0) return undefined;
  const { total = 1 } = set;
  const corners = start.map((_, corner) => start.map((_, i) => (i === corner ? total : 0)));
  return compose({ kind: "triangle", total }, corners, triangleGrid(total));
}
