// What the kernel imports. The name of this file is the name of the import module.

/** Calls a user's function. It may solve another problem, so the kernel keeps no state in globals across it. */
export declare function callBack(handle: usize, point: usize, direction: usize, out: usize): void;

export declare function now(): f64;

export function isPast(deadline: f64): bool {
  return deadline < Infinity && now() >= deadline;
}
