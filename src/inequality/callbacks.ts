// Calling a user's function from the kernel.
import type { Arena } from "../kernel/arena.js";

type UserFunction = (x: Float64Array, out: Float64Array) => void;
type UserSupport = (x: Float64Array, direction: Float64Array, out: Float64Array) => void;

/**
 * The user's function gets arrays of its own: it may call `solve`, which may grow the memory and detach every view of
 * it. `out` starts as NaN, so that an entry left unwritten cannot pass for a value.
 */
export function registerFunction(arena: Arena, length: number, userFunction: UserFunction): number {
  const { heap } = arena;
  const x = new Float64Array(length);
  const out = new Float64Array(length);
  return arena.register((point, _, result) => {
    heap.copyOut(point, x);
    userFunction(x, out.fill(NaN));
    heap.numbers.set(out, result / 8);
  });
}

export function registerSupport(arena: Arena, length: number, support: UserSupport): number {
  const { heap } = arena;
  const [x, direction, out] = [0, 1, 2].map(() => new Float64Array(length));
  return arena.register((point, gap, result) => {
    heap.copyOut(point, x);
    heap.copyOut(gap, direction);
    support(x, direction, out.fill(NaN));
    heap.numbers.set(out, result / 8);
  });
}
