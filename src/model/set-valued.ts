// What a linesearch needs in order to look for another element of F(y).
import type { Address } from "../kernel/kernel.js";
import { FamilyField, ModelField } from "../kernel/records.js";
import { blocksOf, type CheckedOperator } from "../problem/checked.js";
import { registerSupport } from "./callbacks.js";
import type { Layout } from "./layout.js";
import type { Lifting } from "./lifting.js";

/** Fills in a model's record for a family, or an oracle with a support. Returns a family's `over`, or 0. */
export function layOutSetValued(
  layout: Layout,
  operator: CheckedOperator,
  lifting: Lifting,
  model: Address,
  trialValue: Address,
): Address {
  const { arena } = layout;
  const { heap } = arena;
  if (operator.type === "oracle" && operator.support) {
    heap.setWord(model + ModelField.shift, arena.reserve(8 * lifting.size));
    heap.setWord(model + ModelField.support, registerSupport(arena, lifting.dimension, operator.support));
    heap.setWord(model + ModelField.dimension, lifting.dimension);
    heap.setWord(model + ModelField.ownValue, trialValue + 8 * lifting.ownValueStart);
  }
  if (operator.type !== "family") return 0;

  const family = arena.reserve(FamilyField.bytes);
  const over = layout.set(blocksOf(operator.over));
  heap.setWord(family + FamilyField.matrix, layout.matrix(operator.matrix));
  heap.setWord(family + FamilyField.over, over);
  heap.setWord(family + FamilyField.pick, layout.vector(lifting.pick as Float64Array));
  heap.setWord(family + FamilyField.gradient, arena.reserve(8 * operator.over.dimension));
  heap.setWord(family + FamilyField.selection, arena.reserve(8 * operator.over.dimension));
  heap.setWord(model + ModelField.family, family);
  heap.setWord(model + ModelField.shift, arena.reserve(8 * lifting.size));
  return over;
}
