// Tells the kernel's algorithms where the parts of a lifted problem are.

import { slopeIn } from "../graph/stretch.js";
import type { Family } from "../kernel/algorithms/family.js";
import type { Lifted } from "../kernel/algorithms/lifted.js";
import { InstructionWord } from "../kernel/instructions.js";
import { FAMILY, LIFTED } from "../kernel/layouts.js";
import { Shared } from "../kernel/shared.js";
import type { CheckedProblem } from "../problem/checked.js";
import { baseOf, blocksOf } from "../problem/checked.js";
import { Assembler, output } from "./assembler.js";
import { registerSupport } from "./callbacks.js";
import type { Layout } from "./layout.js";
import type { Lifting } from "./lifting.js";

/** Its programs read the point (x, t, r, δ). B(x) δ is the gradient in r of ⟨δ, B(x)ᵀr⟩, and uses what the first has left. */
export function layOutFamily(
  layout: Layout,
  { graph, dimension: n, family, pick }: Lifting,
): Shared<Family> | undefined {
  if (!family || !pick) return undefined;
  const { t, pieces, over } = family;
  const [r, change] = [graph.point(n + t.length, n), graph.point(2 * n + t.length, t.length)];
  const slope = slopeIn(graph, pieces, t, r);
  const shift = slopeIn(graph, [{ start: 0, node: slope }], r, change);
  const assembler = new Assembler(layout, graph.nodes, [slope, shift]);
  assembler.store(slope, output(0), false);
  const slopeCount = assembler.length;
  assembler.store(shift, output(0), false);
  const { setup, body } = assembler.finish();
  const point = layout.arena.reserve(16 * (n + t.length));
  return new Shared(layout.arena, FAMILY, {
    dimension: n,
    over: layout.set(blocksOf(over)),
    givenPick: layout.vector(family.pick),
    pick: layout.vector(pick),
    point,
    direction: point + 8 * (n + t.length),
    change: point + 8 * (2 * n + t.length),
    slopeBody: body.address,
    slopeCount,
    shiftBody: body.address + 4 * InstructionWord.words * slopeCount,
    shiftCount: body.count - slopeCount,
    setup: setup.address,
    setupCount: setup.count,
    slope: layout.arena.reserve(8 * t.length),
  });
}

export function layOutLifted(
  layout: Layout,
  problem: CheckedProblem,
  lifting: Lifting,
  family?: Shared<Family>,
): Shared<Lifted> {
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
  if (operator.type === "family") record.set({ familyMatrix: layout.matrix(operator.matrix).handle });
  if (family) record.set({ family: family.handle, shift: arena.reserve(8 * size) });
  return record;
}
