// The ball ‖x‖₁ ≤ radius. Outside it, P projects the sizes onto the simplex and keeps the signs (Duchi et al. 2008).
import { largest } from "../linalg/vector";
import { laneSum, readPair, writePair } from "../memory";
import { originOf, threshold } from "./simplex";

export function projectOntoL1Ball(length: usize, radius: f64, point: usize): void {
  const end = length << 3;
  let sizes = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) sizes = f64x2.add(sizes, f64x2.abs(readPair(point, at, end)));
  if (laneSum(sizes) <= radius) return;

  const top = largest(length, point);
  const origins = f64x2.splat(originOf(top, radius));
  const levels = f64x2.splat(threshold(length, radius, point, top, true));
  const zero = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const pair = readPair(point, at, end);
    const size = f64x2.pmax(f64x2.sub(f64x2.sub(f64x2.abs(pair), origins), levels), zero);
    writePair(point, at, end, v128.bitselect(f64x2.sub(zero, size), size, f64x2.lt(pair, zero)));
  }
}
