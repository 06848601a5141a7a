// Tells the kernel's algorithms where the parts of a lifted problem are.

import type { Lifted } from "../kernel/algorithms/lifted.js";
import { LIFTED } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import type { CheckedProblem } from "../problem/checked.js";
import { baseOf, blocksOf } from "../problem/checked.js";
import { registerSupport } from "./callbacks.js";
import type { Layout } from "./layout.js";
import type { Lifting } from "./lifting.js";

export function layOutLifted(layout: Layout, problem: CheckedProblem, lifting: Lifting): Shared<Lifted> {
  const { operator, constraints, confinement, start, startMultipliers } = problem;
  const { size, dimension, selections, rows, levelsStart, ownValueStart, valueSize, blocks, pick } = lifting;
  const { arena } = layout;
  const base = baseOf(operator);
  const set = layout.set(blocks);
  const record = new Shared(arena, LIFTED, {
    size,
    dimension,
    selections,
    rows,
    levelsStart,
    ownValueStart,
    valueSize,
    set,
    primalSet: set,
    start: layout.vector(start),
    hasPlainRounding: !pick && blocks.every(({ type }) => type !== "ball" && type !== "boxSection"),
    revision: 1,
    sparePoint: arena.reserve(8 * size),
    spareValue: arena.reserve(8 * valueSize),
    added: arena.reserve(8 * size),
  });
  if (base.type === "affine") record.set({ matrix: layout.matrix(base.matrix).handle });
  if (confinement) record.set({ confinement: layout.set([{ type: "box", dimension, ...confinement }]) });
  if (constraints) {
    record.set({
      constraints: layout.matrix(constraints.matrix).handle,
      primalSet: layout.set(blocks.slice(0, -2)),
      levelSet: layout.set(blocks.slice(-1)),
      startMultipliers: layout.vector(startMultipliers ?? new Float64Array(rows)),
    });
  }
  if (operator.type === "subdifferential") record.set({ kinks: layout.matrix(operator.matrix).handle });
  if (operator.type === "oracle" && operator.support)
    record.set({ shift: arena.reserve(8 * size), support: registerSupport(arena, dimension, operator.support) });
  if (operator.type === "family") {
    record.set({
      family: layout.matrix(operator.matrix).handle,
      over: layout.set(blocksOf(operator.over)),
      givenPick: layout.vector(operator.pick),
      pick: layout.vector(pick as Float64Array),
      ...arena.vectors(operator.over.dimension, "gradient", "selection"),
      shift: arena.reserve(8 * size),
    });
  }
  return record;
}
