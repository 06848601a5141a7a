// What the picture shows beside the iterates. It is worked out in the worker.
import { type ConvexSet, type Model, type Problem, project, solve } from "varineq";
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
import { type Arrow, type Geometry, ROUGH } from "./geometry.js";
import { rimOf } from "./region.js";

export interface Scene {
  frame: Frame;
  set: ConvexSet;
  start: Point;
  /** The polygon of `set`, and the part of it that meets the constraints. */
  rim: Point[];
  feasible: Point[];
  field: Arrow[];
}

const ARROW_SPACING = 28;
const ARROWS_ALONG_SIDE = 13;

/** The corners of a view around some points, moved into the set, so that little of the picture lies outside it. */
function surroundings(points: Point[], set: ConvexSet): Point[] {
  const frame = frameAround(points, 0.55);
  return [0, WIDTH].flatMap((x) => [0, HEIGHT].map((y) => [...project(set, toPoint(frame, [x, y]))]));
}

function planeFrame(problem: Problem | Model, geometry: Geometry, start: Point, present?: Frame): Frame {
  const { status, x } = solve(problem, ROUGH);
  const landmarks = status === "solved" ? [start, [...x]] : [start];
  if (present?.kind === "plane" && landmarks.every((point) => isInView(toPixel(present, point)))) return present;
  const far = 1e4 * Math.max(1, ...landmarks.flat().map(Math.abs));
  const rim = geometry.feasible(start, far);
  const isBounded = rim.length > 0 && rim.every(([x, y]) => Math.hypot(x - start[0], y - start[1]) < far / 100);
  return frameAround([...(isBounded ? rim : surroundings(landmarks, geometry.set)), ...landmarks], 0.82);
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

/** Undefined unless the problem has two variables, or a simplex of three. */
export function sceneOf(
  problem: Problem | Model,
  geometry: Geometry,
  start: Point,
  present?: Frame,
): Scene | undefined {
  const { set } = geometry;
  const compose = (frame: Frame, rim: Point[], feasible: Point[], grid: Point[]): Scene => {
    return { frame, set, start, rim, feasible, field: grid.length > 0 ? geometry.fieldAt(grid) : [] };
  };
  if (start.length === 2) {
    const frame = planeFrame(problem, geometry, start, present);
    const [centre, radius] = [toPoint(frame, [WIDTH / 2, HEIGHT / 2]), 3 * WIDTH * unitsPerPixel(frame)];
    return compose(frame, rimOf(set, centre, radius), geometry.feasible(centre, radius), planeGrid(frame, set));
  }
  if (start.length !== 3 || set.type !== "simplex" || set.total === 0) return undefined;
  const { total = 1 } = set;
  const corners = start.map((_, corner) => start.map((_, i) => (i === corner ? total : 0)));
  return compose({ kind: "triangle", total }, corners, geometry.within(corners), triangleGrid(total));
}
