import type { Lifted } from "../algorithms/lifted.js";
import { projectInside } from "../algorithms/lifted.js";
import { CUT_ACCURACY, MAX_PASSES } from "../constants.js";
import type { Heap } from "../heap.js";
import type { Address } from "../kernel.js";

import { dot } from "./linalg/vector.js";

export function projectStep(heap: Heap, vi: Lifted, x: Address, step: number, direction: Address, out: Address): void {
  const { numbers } = heap;
  const metric = vi.metric >>> 3;
  for (let i = 0, size = vi.size; i < size; i++) {
    numbers[(out >>> 3) + i] = numbers[(x >>> 3) + i] - step * (numbers[metric + i] * numbers[(direction >>> 3) + i]);
  }
  projectInside(vi, out);
}

/** Finds the λ at which P(x − λ·normal) just meets the cut, by false position with the Illinois rule. */
export function projectOntoCut(heap: Heap, vi: Lifted, x: Address, normal: Address, depth: number, out: Address): void {
  const size = vi.size;
  let low = 0;
  let high = Infinity;
  let lowMiss = -depth;
  let highMiss = 0;
  let lastMiss = 0;
  let multiplier = depth / dot(heap, size, normal, normal);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    projectStep(heap, vi, x, multiplier, normal, out);
    const { numbers } = heap;
    let reached = 0;
    for (let i = 0; i < size; i++)
      reached += numbers[(normal >>> 3) + i] * (numbers[(x >>> 3) + i] - numbers[(out >>> 3) + i]);
    const miss = reached - depth;
    if (Math.abs(miss) <= CUT_ACCURACY * depth) return;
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
