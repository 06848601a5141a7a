// The kernel's projection and residual, for a user who wants them alone.

import { unexpected } from "../base/messages.js";
import { Layout } from "../inequality/layout.js";
import type { Backend } from "../kernel/arena.js";
import { Arena } from "../kernel/arena.js";
import type { Address } from "../kernel/kernel.js";
import type { SetRecord } from "../kernel/records.js";
import { blocksOf, type CheckedSet } from "../problem/checked.js";
import type { ConvexSet, Vector } from "../problem/types.js";
import { checkSet } from "../problem/validation/sets.js";
import { checkVector } from "../problem/validation/vectors.js";

/** Lays a set out, lets `compute` leave a vector at an address, and returns a copy of that. */
function computeOn(
  backend: Backend,
  set: CheckedSet,
  compute: (arena: Arena, set: SetRecord) => Address,
): Float64Array {
  const arena = new Arena(backend);
  try {
    const first = compute(arena, new Layout(arena).set(blocksOf(set))) / 8;
    return arena.heap.numbers.slice(first, first + set.dimension);
  } finally {
    arena.release();
  }
}

export function projected(backend: Backend, checked: CheckedSet, values: Float64Array): Float64Array {
  return computeOn(backend, checked, (arena, record) => {
    const address = arena.store(values);
    arena.kernel.project(record, address);
    return address;
  });
}

export function projectOn(backend: Backend, set: ConvexSet, point: Vector): Float64Array {
  const checked = checkSet(set, "set");
  return projected(backend, checked, checkVector(point, checked.dimension, "point"));
}

export function naturalResidualOn(
  backend: Backend,
  set: ConvexSet,
  x: Vector,
  value: Vector,
  mu: number,
): Float64Array {
  const checked = checkSet(set, "set");
  const point = checkVector(x, checked.dimension, "x");
  const field = checkVector(value, checked.dimension, "value");
  if (!(typeof mu === "number" && mu > 0 && mu < Infinity)) throw unexpected("mu", mu, "a finite number above 0");
  return computeOn(backend, checked, (arena, record) => {
    const out = arena.reserve(point.byteLength);
    arena.kernel.residual(record, arena.store(point), arena.store(field), mu, out);
    return out;
  });
}
