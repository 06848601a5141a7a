// What a linesearch needs in order to look for another element of F(y).
import type { Address } from "../kernel/kernel.js";
import { FamilyField, InequalityField } from "../kernel/records.js";
import { blocksOf, type CheckedOperator } from "../problem/checked.js";
import { registerSupport } from "./callbacks.js";
import type { Layout } from "./layout.js";
import type { Lifting } from "./lifting.js";

/** Fills in an inequality's record for a family, or an oracle with a support. Returns a family's `over`, or 0. */
export function layOutSetValued(
  layout: Layout,
  operator: CheckedOperator,
  lifting: Lifting,
  vi: Address,
  trialValue: Address,
): Address {
  const { arena } = layout;
  const { heap } = arena;
  if (operator.type === "oracle" && operator.support) {
    heap.setWord(vi + InequalityField.shift, arena.reserve(8 * lifting.size));
    heap.setWord(vi + InequalityField.support, registerSupport(arena, lifting.dimension, operator.support));
    heap.setWord(vi + InequalityField.dimension, lifting.dimension);
    heap.setWord(vi + InequalityField.ownValue, trialValue + 8 * lifting.ownValueStart);
  }
  if (operator.type !== "family") return 0;

  const family = arena.reserve(FamilyField.bytes);
  const over = layout.set(blocksOf(operator.over));
  heap.setWord(family + FamilyField.matrix, layout.matrix(operator.matrix));
  heap.setWord(family + FamilyField.over, over);
  heap.setWord(family + FamilyField.pick, layout.vector(lifting.pick as Float64Array));
  heap.setWord(family + FamilyField.gradient, arena.reserve(8 * operator.over.dimension));
  heap.setWord(family + FamilyField.selection, arena.reserve(8 * operator.over.dimension));
  heap.setWord(vi + InequalityField.family, family);
  heap.setWord(vi + InequalityField.shift, arena.reserve(8 * lifting.size));
  return over;
}
