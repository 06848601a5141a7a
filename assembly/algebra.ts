// The algebra of src/kernel/algorithms, in SIMD. src/kernel/reference/algebra.ts says what each name means.
export { callBack, exp, isPast, log, now, pow } from "./host";
export { factorDense, scaleSubmatrix, solveDense } from "./linalg/dense-lu";
export {
  combineRows,
  eliminateColumn,
  gatherColumn,
  moveAndFindWorst,
  sumSquares,
  transpose,
  widenBounds,
} from "./linalg/elimination";
export { dampRows, weighRows, weighRowsFourWays } from "./linalg/panel";
export { denseProduct, product, transposedProduct } from "./linalg/product";
export { exchange, moveAndMeasure, reachOfColumn } from "./linalg/tableau";
export {
  addScaled,
  clear,
  combine,
  copy,
  copyFinite,
  distance,
  divide,
  dot,
  fill,
  largest,
  multiply,
  norm,
  scale,
} from "./linalg/vector";
export { pivotOnBox } from "./pivoting";
export { run } from "./program/run";
export { sweep } from "./program/sweep";
export { residual } from "./residual";
export { project } from "./sets/project";

export type Int = i32;
export type Address = i32;
export type Flag = i32;

// biome-ignore lint/correctness/noUnusedVariables: only TypeScript needs to know what a list holds
export type List<T> = i32;

export function exists<T>(record: T): bool {
  return changetype<usize>(record) !== 0;
}

export function itemOf<T>(list: List<T>, index: Int): T {
  return changetype<T>(list + index * offsetof<T>());
}

export function recordOf<T>(word: Int): T {
  return changetype<T>(word);
}

export function at(vector: Address, index: Int): f64 {
  return load<f64>(vector + (index << 3));
}

export function put(vector: Address, index: Int, value: f64): void {
  store<f64>(vector + (index << 3), value);
}

export function add(vector: Address, index: Int, amount: f64): void {
  const entry = vector + (index << 3);
  store<f64>(entry, load<f64>(entry) + amount);
}

export function intAt(list: Address, index: Int): Int {
  return load<i32>(list + (index << 2));
}

export function putInt(list: Address, index: Int, value: Int): void {
  store<i32>(list + (index << 2), value);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function toInt(value: f64): Int {
  return i32(value);
}
