// The search for "some v in F(y)": every test is easiest to pass with the element that maximises ⟨v, r⟩.
import { shiftFurthest } from "../src/kernel/algorithms/family";
import type { Lifted } from "../src/kernel/algorithms/lifted";
import { EPSILON } from "../src/kernel/constants";
import { exists } from "./algebra";
import { callBack } from "./host";
import { combine } from "./linalg/vector";
import { addProduct, laneSum } from "./memory";

/** Finds the shift from the trial value to the element that maximises ⟨v, r⟩. False if F offers no choice. */
function findShift(vi: Lifted): bool {
  if (!vi.shift) return false;
  if (exists(vi.family)) shiftFurthest(vi.family, vi.trialPoint, vi.gap, vi.shift);
  else {
    callBack(vi.support, vi.trialPoint, vi.gap, vi.shift);
    combine(vi.dimension, 1, vi.shift, -1, vi.trialValue + 8 * vi.ownValueStart, vi.shift);
    vi.evaluations++;
  }
  return true;
}

export function selectFurthest(vi: Lifted): void {
  if (findShift(vi)) combine(vi.size, 1, vi.trialValue, 1, vi.shift, vi.trialValue);
}

/** Replaces the trial value by the element that maximises ⟨v, r⟩, if that gains more than the rounding error of r. */
export function reselect(vi: Lifted, x: usize): bool {
  if (!findShift(vi)) return false;
  const shift: usize = vi.shift;
  const size = usize(vi.size);
  const point: usize = vi.trialPoint;
  const value: usize = vi.trialValue;
  const gap: usize = vi.gap;

  let gains = f64x2.splat(0);
  let sizes = gains;
  for (let at: usize = 0; at < size << 3; at += 16) {
    const change = v128.load(shift + at);
    gains = addProduct(gains, change, v128.load(gap + at));
    sizes = addProduct(
      sizes,
      f64x2.abs(change),
      f64x2.add(f64x2.abs(v128.load(x + at)), f64x2.abs(v128.load(point + at))),
    );
  }
  if (!(laneSum(gains) > 4 * EPSILON * laneSum(sizes))) return false;
  combine(size, 1, value, 1, shift, value);
  return true;
}
