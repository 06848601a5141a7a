// The ball ‖x − center‖ ≤ radius. P pulls an outside point straight toward the centre.
import { EPSILON } from "../../src/kernel/constants";
import { combine, distance, dot, norm, scale } from "../linalg/vector";

export function projectOntoBall(length: usize, center: usize, radius: f64, point: usize): void {
  let reach = distance(length, point, center);
  if (reach <= radius) return;
  combine(length, 1, point, -1, center, point);
  if (reach === Infinity) reach = norm(length, point);
  scale(length, min(radius / reach, 1), point, point);
  // Rounding may leave it just outside, where an F such as √(1 − ‖x‖²) is not defined.
  const isOutside = dot(length, point, point) > radius * radius;
  combine(length, isOutside ? 1 - 2 * EPSILON : 1, point, 1, center, point);
}
