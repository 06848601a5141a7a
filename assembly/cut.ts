// The projection of x onto the set cut by ⟨normal, x − w⟩ ≥ depth is P(x − λ·normal), for the λ at which the cut is
// just met. The depth reached grows with λ, so λ is bracketed and then found by false position (the Illinois rule).
import type { Lifted } from "../src/kernel/algorithms/lifted";
import { CUT_ACCURACY, MAX_PASSES } from "../src/kernel/constants";
import { dot } from "./linalg/vector";
import { addProduct, laneSum } from "./memory";
import { projectStep } from "./step";

function depthReached(vi: Lifted, x: usize, normal: usize, multiplier: f64, out: usize): f64 {
  projectStep(vi, x, multiplier, normal, out);
  let sums = f64x2.splat(0);
  for (let at: usize = 0, end = usize(vi.size) << 3; at < end; at += 16) {
    sums = addProduct(sums, v128.load(normal + at), f64x2.sub(v128.load(x + at), v128.load(out + at)));
  }
  return laneSum(sums);
}

export function projectOntoCut(vi: Lifted, x: usize, normal: usize, depth: f64, out: usize): void {
  let low: f64 = 0;
  let high = Infinity;
  let lowMiss = -depth;
  let highMiss: f64 = 0;
  let lastMiss: f64 = 0;
  // Without the set this λ would do, and the set can only hold the point back.
  let multiplier = depth / dot(usize(vi.size), normal, normal);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const miss = depthReached(vi, x, normal, multiplier, out) - depth;
    if (abs(miss) <= CUT_ACCURACY * depth) return;
    if (miss < 0) {
      if (lastMiss < 0) highMiss /= 2;
      low = multiplier;
      lowMiss = miss;
    } else {
      if (lastMiss > 0) lowMiss /= 2;
      high = multiplier;
      highMiss = miss;
    }
    lastMiss = miss;
    multiplier = high < Infinity ? low - (lowMiss * (high - low)) / (highMiss - lowMiss) : 2 * low;
    if (!(low < multiplier && multiplier < high)) return;
  }
}
