// An inequality's vectors are padded with zeros to an even length, so the loops that read them have no tail.
// Nothing writes the padding: a NaN there would outlive its solve.
import { InequalityField, SetField } from "../src/kernel/records";
import { addProduct, word, writePair } from "./memory";
import { project } from "./sets/project";

export function sizeOf(vi: usize): usize {
  return word(word(vi, InequalityField.set), SetField.dimension);
}

export function projectStep(vi: usize, x: usize, step: f64, direction: usize, out: usize): void {
  const metric = word(vi, InequalityField.metric);
  const factor = f64x2.splat(-step);
  for (let at: usize = 0, end = sizeOf(vi) << 3; at < end; at += 16) {
    const scaled = f64x2.mul(v128.load(metric + at), v128.load(direction + at));
    writePair(out, at, end, addProduct(v128.load(x + at), factor, scaled));
  }
  project(word(vi, InequalityField.set), out);
}
