// The ball ‖x − center‖ ≤ radius. P pulls an outside point straight toward the centre.
import { combine, distance, norm } from "../linalg/vector";

export function projectOntoBall(length: usize, center: usize, radius: f64, point: usize): void {
  let reach = distance(length, point, center);
  if (reach <= radius) return;
  combine(length, 1, point, -1, center, point);
  if (reach === Infinity) reach = norm(length, point);
  combine(length, min(radius / reach, 1), point, 1, center, point);
}
