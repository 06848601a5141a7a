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

/** The residual of a contact, a cone in R³, in registers. NaN if a square overflows, which the long way allows for. */
export function contactResidual(slope: f64, x: usize, value: usize, mu: f64, out: usize): f64 {
  const head = load<f64>(x) - mu * load<f64>(value);
  const first = load<f64>(x, 8) - mu * load<f64>(value, 8);
  const second = load<f64>(x, 16) - mu * load<f64>(value, 16);
  const width = sqrt(first * first + second * second);
  const isInside = head >= 0 && width <= slope * head;
  const height = isInside ? head : max((head + slope * width) / (1 + slope * slope), 0);
  const share = isInside || width === 0 ? 1 : (slope * height) / width;
  const a = load<f64>(x) - height;
  const b = load<f64>(x, 8) - share * first;
  const c = load<f64>(x, 16) - share * second;
  store<f64>(out, a);
  store<f64>(out, b, 8);
  store<f64>(out, c, 16);
  return a * a + b * b + c * c + (width - width);
}
