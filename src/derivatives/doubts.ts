// Whether an answer is differentiable, and if not, why.
//
// Some unknowns are only a means, such as the bound on a kink in a constraint that is slack. They may float, and touch
// their own bounds as they do, while all that a result shows is smooth. So a corner counts only if they cannot float off it.

import { conditionName, unknownName } from "../inequality/names.js";
import { generic, largest, marginFor } from "./face.js";
import type { Inverse } from "./inverse.js";
import { Sweep } from "./links.js";
import type { Differentiator, Sensitivity } from "./sensitivity.js";

/** A move below this share of the largest is rounding. */
const STILL = 1e-6;
/** Tries at a direction that leaves all the corners at once. Each doubles the weight of those that the last did not leave. */
const MAX_TRIES = 12;

/** Where a corner begins that no move along the null space leaves together with the others. */
function lastingCorner({ vi, tape }: Differentiator, inverse: Inverse): number | undefined {
  const { face, units, rowUnits, nullVector } = inverse;
  if (!nullVector || face.corners.length === 0) return face.corners[0]?.start;
  const { point, value } = tape;
  const jacobian = new Sweep(tape.varyingLinks, [point], [value]);
  const weights = new Float64Array(vi.size);
  for (const { start, end } of face.corners)
    for (let i = start, size = largest(face.release, start, end); i < end; i++) weights[i] = face.release[i] / size;
  let lasting = face.corners;
  for (let tries = 0; tries < MAX_TRIES && lasting.length > 0; tries++) {
    // In balanced units a move du changes z by (I − F′) du, and the weights ask for the transpose of that.
    point.values.fill(0);
    jacobian.backward(() => value.values.set(weights.map((weight, i) => weight * rowUnits[i])));
    const move = inverse.nullPart(weights.map((weight, i) => weight - units[i] * point.values[i]));
    if (!move) break;
    point.values.set(move.map((entry, i) => entry * units[i]));
    jacobian.forward();
    const least = STILL * largest(move);
    lasting = face.corners.filter(({ start, end }) => {
      let gain = 0;
      for (let i = start; i < end; i++) gain += weights[i] * (move[i] - rowUnits[i] * value.values[i]);
      return !(gain > least * largest(weights, start, end));
    });
    for (const { start, end } of lasting) for (let i = start; i < end; i++) weights[i] *= 2;
  }
  return lasting[0]?.start;
}

/** The shown unknown that moves furthest along the null space, if any does. */
function floating({ isShown }: Differentiator, { nullVector }: Inverse): number | undefined {
  if (!nullVector) return undefined;
  const shown = nullVector.map((entry, i) => isShown[i] * Math.abs(entry));
  const size = largest(shown);
  return size > STILL * largest(nullVector) ? shown.indexOf(size) : undefined;
}

/** Whether the direction that the tape holds crosses a kink of a formula. */
function crossesKink({ tape }: Differentiator, residual: number): boolean {
  const { slot, node } = tape.switches;
  const [margin, least] = [marginFor(residual) + Number.EPSILON, STILL * (largest(tape.point.values) || 1)];
  return tape.meter.values(node).some((gap, k) => Math.abs(gap) <= margin && Math.abs(slot.values[k]) > least);
}

/** Why the answer has no derivative in these paths, or undefined if it has one. */
export function doubtOf(
  differentiator: Differentiator,
  sensitivity: Sensitivity,
  residual: number,
): string | undefined {
  const { vi, tape } = differentiator;
  const { inverse, targets } = sensitivity;
  const free = floating(differentiator, inverse);
  // The face has let go of its corners, so a move along it may break one of them.
  const corner =
    (free === undefined ? lastingCorner(differentiator, inverse) : inverse.face.corners[0]?.start) ??
    sensitivity.vertex;
  const touching = corner !== undefined && `the condition of ${conditionName(vi, corner)} is only just active`;
  if (touching) return free === undefined ? touching : `${touching}, and the answer may not be alone`;
  if (free !== undefined) {
    const name = `${vi.multiplierMask()[free] ? "the multiplier of " : ""}${unknownName(vi, free)}`;
    return `the answer is not alone, since ${name} is free to move`;
  }

  if (vi.hasLeftPick || (vi.lifting.family && targets.some(({ path }) => /^operator\.(pick|over)/.test(path))))
    return "the selection is held fixed, though these numbers may move it";
  inverse.isInconsistent = false;
  let count = 0;
  sensitivity.forward((_, direction) => direction.set(direction.map(() => generic(count++))));
  if (inverse.isInconsistent || tape.outputs.some(({ values }) => !(largest(values) < Infinity)))
    return "a slope is infinite, or the answer jumps";
  return crossesKink(differentiator, residual) ? "the answer lies on a kink of a formula" : undefined;
}
