// Any convex set of the plane as a polygon, from its projection alone.
import { type ConvexSet, type Matrix, type Problem, project } from "varineq";
import type { Point } from "./frame.js";

const RIM_POINTS = 180;

export function circleAround([x, y]: Point, radius: number): Point[] {
  return Array.from({ length: RIM_POINTS }, (_, index) => {
    const angle = (2 * Math.PI * index) / RIM_POINTS;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

/** The projection of a circle. Well inside the circle, it is the set's boundary. */
export function rimOf(set: ConvexSet, centre: Point, radius: number): Point[] {
  return circleAround(centre, radius).map((point) => [...project(set, point)]);
}

function rowsOf(matrix: Matrix): number[][] {
  if (Array.isArray(matrix)) return matrix;
  const [rows, columns] = matrix.shape;
  return Array.from({ length: rows }, (_, i) => {
    if (!("indptr" in matrix)) return [...matrix.data.slice(i * columns, (i + 1) * columns)];
    const row = new Array<number>(columns).fill(0);
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) row[matrix.indices[k]] += matrix.data[k];
    return row;
  });
}

/** The part of a polygon where an affine `excess` is at most 0 (Sutherland and Hodgman). */
function clip(polygon: Point[], excess: (point: Point) => number): Point[] {
  return polygon.flatMap((point, index) => {
    const next = polygon[(index + 1) % polygon.length];
    const [here, there] = [excess(point), excess(next)];
    const kept = here <= 0 ? [point] : [];
    if (here * there < 0) kept.push(point.map((value, i) => value + ((next[i] - value) * here) / (here - there)));
    return kept;
  });
}

export function withinConstraints(polygon: Point[], constraints: Problem["constraints"]): Point[] {
  if (!constraints) return polygon;
  return rowsOf(constraints.matrix).reduce((part: Point[], row, index) => {
    const level = (point: Point): number => row.reduce((sum, weight, i) => sum + weight * point[i], 0);
    const lower = constraints.lower?.[index] ?? -Infinity;
    const upper = constraints.upper?.[index] ?? Infinity;
    // An equality leaves a segment, which rounding must not take away.
    const slack = lower === upper ? 1e-9 * (1 + Math.abs(upper)) : 0;
    const below = clip(part, (point) => level(point) - upper - slack);
    return clip(below, (point) => lower - slack - level(point));
  }, polygon);
}
