// A pivot on a tableau whose columns are `stride` bytes apart, a multiple of 32.
import { addProduct } from "../memory";
import { scale } from "./vector";

export function exchange(columns: usize, stride: usize, tableau: usize, row: usize, column: usize): void {
  const source = tableau + column * stride;
  const place = row << 3;
  const inverse = 1 / load<f64>(source + place);
  for (let target = tableau, end = tableau + columns * stride; target < end; target += stride) {
    const factor = -inverse * load<f64>(target + place);
    if (factor === 0 || target === source) continue;
    const factors = f64x2.splat(factor);
    let at: usize = 0;
    do {
      v128.store(target + at, addProduct(v128.load(target + at), factors, v128.load(source + at)));
      v128.store(target + at, addProduct(v128.load(target + at, 16), factors, v128.load(source + at, 16)), 16);
      at += 32;
    } while (at < stride);
    store<f64>(target + place, factor);
  }
  scale(stride >> 3, inverse, source, source);
  store<f64>(source + place, inverse);
}
