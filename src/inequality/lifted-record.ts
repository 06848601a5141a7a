// Tells the kernel's algorithms where the parts of a lifted problem are.
import type { Lifted } from "../kernel/algorithms/lifted.js";
import { baseOf, type CheckedProblem } from "../problem/checked.js";
import type { Layout } from "./layout.js";
import type { Lifting } from "./lifting.js";

export function liftedFields(layout: Layout, problem: CheckedProblem, lifting: Lifting): Partial<Lifted> {
  const { operator, constraints, confinement, start, startMultipliers } = problem;
  const { size, dimension, selections, rows, levelsStart, valueSize, blocks, pick } = lifting;
  const { arena } = layout;
  const base = baseOf(operator);
  const set = layout.set(blocks);
  return {
    size,
    dimension,
    selections,
    rows,
    levelsStart,
    valueSize,
    set,
    primalSet: rows > 0 ? layout.set(blocks.slice(0, -2)) : set,
    levelSet: rows > 0 ? layout.set(blocks.slice(-1)) : 0,
    start: layout.vector(start),
    startMultipliers: layout.vector(startMultipliers ?? new Float64Array(rows)),
    matrix: base.type === "affine" ? layout.matrix(base.matrix) : 0,
    kinks: operator.type === "subdifferential" ? layout.matrix(operator.matrix) : 0,
    constraints: constraints ? layout.matrix(constraints.matrix) : 0,
    confinedLower: confinement ? layout.vector(confinement.lower) : 0,
    confinedUpper: confinement ? layout.vector(confinement.upper) : 0,
    family: operator.type === "family" ? layout.matrix(operator.matrix) : 0,
    givenPick: operator.type === "family" ? layout.vector(operator.pick) : 0,
    pick: pick ? layout.vector(pick) : 0,
    hasPlainRounding: !pick && !confinement && blocks.every(({ type }) => type !== "ball" && type !== "boxSection"),
    revision: 1,
    sparePoint: arena.reserve(8 * size),
    spareValue: arena.reserve(8 * valueSize),
    added: arena.reserve(8 * size),
  };
}
