// A ball: the distance from the centre is clamped to [−radius, radius], with rounded corners.

import { type Address, at, type Int, put } from "../../../algebra.js";
import type { BlockRecord } from "../../../records.js";
import { clamp, scalarOf, weightOf } from "../../blocks.js";
import { roundedClamp } from "./interval.js";
import type { Smoothed } from "./smoothed.js";

/** Returns the weight of its border, the radial direction. */
export function smoothBall(out: Smoothed, z: Address, start: Int, width: number, block: BlockRecord): number {
  const scale = at(out.scale, start);
  let squares = 0.0;
  for (let k = 0; k < block.length; k++) {
    const offset = at(z, start + k) - weightOf(block, k);
    squares += offset * offset;
  }
  const distance = Math.sqrt(squares);
  roundedClamp(out, distance, -scalarOf(block), scalarOf(block), width * scale);
  const tangential = distance > 0 ? clamp(out.clamped / distance, out.clampedSlope, 1) : out.clampedSlope;
  for (let k = 0, i = start; k < block.length; k++, i++) {
    const direction = distance > 0 ? (at(z, i) - weightOf(block, k)) / distance : 0.0;
    put(out.point, i, weightOf(block, k) + out.clamped * direction);
    put(out.normal, i, (out.clampedNormal * direction) / scale);
    put(out.slope, i, tangential);
    put(out.push, i, (out.clampedPush * direction) / scale);
    put(out.border, i, direction);
  }
  return tangential > 0 ? tangential / out.clampedSlope - 1 : 0;
}
