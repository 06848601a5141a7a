// What the kernel imports. The name of this file is the name of the import module.

/** Calls a user's function. It may solve another problem, so the kernel keeps no state in globals across it. */
export declare function callBack(handle: usize, point: usize, direction: usize, out: usize): void;

export declare function now(): f64;

/** The host's own `Math`. Engines call these directly, and a copy of them would add a third to the kernel's size. */
export declare function exp(x: f64): f64;
export declare function log(x: f64): f64;
export declare function sin(x: f64): f64;
export declare function cos(x: f64): f64;
export declare function tan(x: f64): f64;
export declare function tanh(x: f64): f64;
export declare function atan(x: f64): f64;
export declare function pow(x: f64, y: f64): f64;

export function isPast(deadline: f64): bool {
  return deadline < Infinity && now() >= deadline;
}
