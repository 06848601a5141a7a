import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(Math.max(value, lower), upper);
}

export function projectOntoBox(
  { numbers }: Heap,
  length: number,
  lower: Address,
  upper: Address,
  point: Address,
): void {
  const from = lower >>> 3;
  const to = upper >>> 3;
  const z = point >>> 3;
  for (let i = 0; i < length; i++) numbers[z + i] = clamp(numbers[z + i], numbers[from + i], numbers[to + i]);
}

export function projectOntoOrthant({ numbers }: Heap, length: number, point: Address): void {
  for (let i = point >>> 3, end = i + length; i < end; i++) if (numbers[i] < 0) numbers[i] = 0;
}

/** x − P(x − μξ) = clamp(μξ, x − upper, x − lower) */
export function boxResidual(
  { numbers }: Heap,
  length: number,
  lower: Address,
  upper: Address,
  x: Address,
  value: Address,
  mu: number,
  out: Address,
): number {
  let squares = 0;
  for (let i = 0; i < length; i++) {
    const at = numbers[(x >>> 3) + i];
    const gap = clamp(
      mu * numbers[(value >>> 3) + i],
      at - numbers[(upper >>> 3) + i],
      at - numbers[(lower >>> 3) + i],
    );
    numbers[(out >>> 3) + i] = gap;
    squares += gap * gap;
  }
  return squares;
}

export function orthantResidual(
  { numbers }: Heap,
  length: number,
  x: Address,
  value: Address,
  mu: number,
  out: Address,
): number {
  let squares = 0;
  for (let i = 0; i < length; i++) {
    const gap = clamp(mu * numbers[(value >>> 3) + i], -Infinity, numbers[(x >>> 3) + i]);
    numbers[(out >>> 3) + i] = gap;
    squares += gap * gap;
  }
  return squares;
}
