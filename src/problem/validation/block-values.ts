// What the numbers of a block must satisfy. Validation and changes share these checks, which allocate only to throw.

import { ProblemError } from "../../base/error.js";
import { unexpected } from "../../base/messages.js";
import type { Block, BlockOf } from "../checked.js";
import { EXPECTED_SIZE } from "./shapes.js";
import { checkBounds, EXPECTED_FINITE, firstNotFinite, intervalError, isInterval } from "./vectors.js";

/** A projection squares a section's weights and a cone's slope, which must neither overflow nor vanish. */
const SQUARABLE = 1e100;
/** A projection onto a simplex adds up as many totals as it has coordinates. */
const SUMMABLE = 1e300;

function checkSize(value: number, path: string, field: string): void {
  if (!(value >= 0 && value < Infinity)) throw unexpected(`${path}.${field}`, value, EXPECTED_SIZE);
}

function checkFinite(values: Float64Array, path: string, field: string): void {
  const fault = firstNotFinite(values, 0, values.length);
  if (fault >= 0) throw unexpected(`${path}.${field}[${fault}]`, values[fault], EXPECTED_FINITE);
}

/** Refuses a `max` (sign 1) below the least ⟨weights, x⟩ over the box, or a `min` (sign −1) above the greatest. */
function checkReach(section: BlockOf<"boxSection">, sign: 1 | -1, path: string): void {
  const { weights, lower, upper } = section;
  let least = 0;
  let magnitude = 0;
  for (let i = 0; i < weights.length; i++) {
    const weight = sign * weights[i];
    if (weight === 0) continue;
    const term = weight * (weight > 0 ? lower[i] : upper[i]);
    least += term;
    magnitude += Math.abs(term);
  }
  // A sum of n rounded products errs by up to about n·ε of their sizes: ten caps of 0.1 must hold a total of 1.
  const rounding = Math.min((weights.length + 2) * Number.EPSILON * magnitude, Number.MAX_VALUE);
  const limit = sign > 0 ? section.max : section.min;
  if (least - sign * limit > rounding) {
    const reach = sign > 0 ? `at least ${least}, the least` : `at most ${-least}, the greatest`;
    const expected = `${reach} ⟨weights, x⟩ within the bounds; as it stands the set is empty`;
    throw unexpected(`${path}.${sign > 0 ? "max" : "min"}`, limit, expected);
  }
}

function checkSection(section: BlockOf<"boxSection">, path: string): void {
  checkFinite(section.weights, path, "weights");
  let largest = 0;
  for (const weight of section.weights) largest = Math.max(largest, Math.abs(weight));
  if (largest > SQUARABLE || (largest > 0 && largest < 1 / SQUARABLE)) {
    throw new ProblemError(`${path}.weights`, `found a largest size of ${largest}, expected one from 1e-100 to 1e100`);
  }
  checkBounds(section, path, 0, section.dimension);
  if (!isInterval(section.min, section.max))
    throw intervalError(section.min, section.max, `${path}.min`, `${path}.max`);
  checkReach(section, 1, path);
  checkReach(section, -1, path);
}

/** Refuses numbers that make no set, or an empty one. */
export function checkBlockValues(block: Block, path: string): void {
  if (block.type === "box") checkBounds(block, path, 0, block.dimension);
  else if (block.type === "boxSection") checkSection(block, path);
  else if (block.type === "simplex") checkSize(block.total, path, "total");
  else if (block.type === "secondOrderCone") checkSize(block.slope, path, "slope");
  else if (block.type === "ball" || block.type === "l1Ball") checkSize(block.radius, path, "radius");
  if (block.type === "secondOrderCone" && block.slope > SQUARABLE) {
    throw unexpected(`${path}.slope`, block.slope, "at most 1e100");
  }
  if (block.type === "simplex" && block.total > SUMMABLE)
    throw unexpected(`${path}.total`, block.total, "at most 1e300");
  if (block.type === "ball") checkFinite(block.center, path, "center");
}

/**
 * A coordinate with an open side is held only by `min` or `max`. It escapes if its weight is 0, if it moves
 * ⟨weights, x⟩ towards a side with no limit, or if another open coordinate can cancel its move.
 */
function isBoundedSection({ weights, lower, upper, min, max }: BlockOf<"boxSection">): boolean {
  let open = 0;
  let canRise = false;
  let canFall = false;
  for (let i = 0; i < weights.length; i++) {
    const openBelow = lower[i] === -Infinity;
    const openAbove = upper[i] === Infinity;
    if (!openBelow && !openAbove) continue;
    if (weights[i] === 0) return false;
    open++;
    canRise ||= weights[i] > 0 ? openAbove : openBelow;
    canFall ||= weights[i] > 0 ? openBelow : openAbove;
  }
  return !((canRise && max === Infinity) || (canFall && min === -Infinity) || (canRise && canFall && open > 1));
}

/** Refuses a block that cannot be part of `over`: an unbounded or a custom one. */
export function checkBounded(block: Block, path: string): void {
  if (block.type === "simplex" || block.type === "ball" || block.type === "l1Ball") return;
  if (block.type === "box") {
    const side = firstNotFinite(block.lower, 0, block.dimension) >= 0 ? "lower" : "upper";
    const fault = firstNotFinite(block[side], 0, block.dimension);
    if (fault < 0) return;
    throw new ProblemError(
      `${path}.${side}[${fault}]`,
      "found no bound, expected a finite number: over must be bounded",
    );
  }
  if (block.type === "boxSection" && isBoundedSection(block)) return;
  const found = block.type === "custom" ? "a custom set" : `an unbounded set (${block.type})`;
  throw new ProblemError(path, `found ${found}, expected a bounded box, boxSection, simplex, ball or l1Ball`);
}
