// The formulas of a family, which give a value for each member.
import type { ArrayValue, Workspace } from "../../formula/arrays/value.js";
import { faultAt, type Source } from "../../formula/tokens.js";
import { type Family, mismatchAlong } from "../validation/family.js";

/** A value with the members along its first axis, in their order. */
export function byMember(space: Workspace, value: ArrayValue, { members }: Family, source: Source): ArrayValue {
  const place = { source, offset: 0 };
  const shape = value.shape.length === 0 && members.size === 1 ? [members] : value.shape;
  const mismatch = mismatchAlong(shape, members, "player");
  if (mismatch) throw faultAt(place, mismatch);
  return space.matched({ ...value, shape }, [members.labels ? members : shape[0], ...shape.slice(1)], place);
}
