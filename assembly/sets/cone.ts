// The cone ‖tail‖ ≤ slope · head. Outside it, P is the projection onto the boundary ray that lies over the tail.
import { norm, scale } from "../linalg/vector";

export function projectOntoCone(length: usize, slope: f64, point: usize): void {
  const head = load<f64>(point);
  const tail = point + 8;
  const width = norm(length - 1, tail);
  if (head >= 0 && width <= slope * head) return;
  const height = max((head + slope * width) / (1 + slope * slope), 0);
  store<f64>(point, height);
  scale(length - 1, width > 0 ? (slope * height) / width : 0, tail, tail);
}
