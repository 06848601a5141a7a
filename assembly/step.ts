// An inequality's vectors are padded with zeros to an even length, so the loops that read them have no tail.
// Nothing writes the padding: a NaN there would outlive its solve.

import type { Lifted } from "../src/kernel/algorithms/lifted";
import { projectInside } from "../src/kernel/algorithms/lifted";
import { addProduct, writePair } from "./memory";

export function projectStep(vi: Lifted, x: usize, step: f64, direction: usize, out: usize): void {
  const metric: usize = vi.metric;
  const factor = f64x2.splat(-step);
  for (let at: usize = 0, end = usize(vi.size) << 3; at < end; at += 16) {
    const scaled = f64x2.mul(v128.load(metric + at), v128.load(direction + at));
    writePair(out, at, end, addProduct(v128.load(x + at), factor, scaled));
  }
  projectInside(vi, out);
}
