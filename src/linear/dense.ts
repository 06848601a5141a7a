// Room for a dense linear system of up to this size.

import type { LinearSystem } from "../kernel/algorithms/systems/system.js";
import type { Arena } from "../kernel/arena.js";
import { LINEAR_SYSTEM } from "../kernel/layouts.js";
import { OVERHANG } from "../kernel/records.js";
import { Shared } from "../kernel/shared.js";

export function layOutDense(arena: Arena, size: number): Shared<LinearSystem> {
  return new Shared(arena, LINEAR_SYSTEM, {
    size,
    isDense: true,
    matrix: arena.reserve(8 * (size + OVERHANG) ** 2),
    swaps: arena.reserve(4 * (size + 1)),
  });
}
