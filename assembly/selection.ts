// The search for "some v in F(y)": every test is easiest to pass with the element that maximises ⟨v, r⟩.
import { EPSILON, FAMILY_REACH } from "../src/kernel/constants";
import { FamilyField, InequalityField, SetField } from "../src/kernel/records";
import { callBack } from "./host";
import { product, transposedProduct } from "./linalg/product";
import { combine, distance, norm } from "./linalg/vector";
import { addProduct, laneSum, real, word } from "./memory";
import { project } from "./sets/project";
import { sizeOf } from "./step";

/** out ← B (t − pick), for the t that maximises ⟨Bᵀr, t⟩: the projection of a point far off along Bᵀr. */
function supportOfFamily(family: usize, gap: usize, out: usize): void {
  const matrix = word(family, FamilyField.matrix);
  const over = word(family, FamilyField.over);
  const pick = word(family, FamilyField.pick);
  const gradient = word(family, FamilyField.gradient);
  const selection = word(family, FamilyField.selection);
  const length = word(over, SetField.dimension);
  transposedProduct(matrix, gap, gradient);
  const steepness = norm(length, gradient);
  // The first projection, from very far, only measures the set.
  let reach = steepness > 0 ? 1e30 / steepness : 0;
  for (let round = 0; round < 2; round++) {
    combine(length, 1, pick, reach, gradient, selection);
    project(over, selection);
    if (reach > 0) reach = (FAMILY_REACH * distance(length, selection, pick)) / steepness;
  }
  combine(length, 1, selection, -1, pick, selection);
  product(matrix, selection, out);
}

/** Replaces the trial value by the element that maximises ⟨v, r⟩, if that gains more than the rounding error of r. */
export function reselect(vi: usize, x: usize): bool {
  const shift = word(vi, InequalityField.shift);
  if (!shift) return false;
  const size = sizeOf(vi);
  const point = word(vi, InequalityField.trialPoint);
  const value = word(vi, InequalityField.trialValue);
  const gap = word(vi, InequalityField.gap);
  const family = word(vi, InequalityField.family);
  if (family) supportOfFamily(family, gap, shift);
  else {
    callBack(word(vi, InequalityField.support), point, gap, shift);
    combine(word(vi, InequalityField.dimension), 1, shift, -1, word(vi, InequalityField.ownValue), shift);
    store<f64>(vi + InequalityField.evaluations, real(vi, InequalityField.evaluations) + 1);
  }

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
