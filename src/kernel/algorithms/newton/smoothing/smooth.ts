// The smoothed projection onto a product of blocks. Newton's method has no use for a custom set.

import { type Address, at, type Int, put } from "../../../algebra.js";
import type { BlockRecord, SetRecord } from "../../../records.js";
import { BlockKind } from "../../../records.js";
import { blockAt, clamp, greatestLevelOf, isBox, lowerOf, scalarOf, upperOf } from "../../blocks.js";
import { smoothBall } from "./ball.js";
import { smoothCone } from "./cone.js";
import { smoothCoordinate } from "./interval.js";
import { smoothL1Ball } from "./l1-ball.js";
import { smoothSlab } from "./section.js";
import type { Smoothed } from "./smoothed.js";

export function bordersOf(block: BlockRecord): Int {
  return isBox(block) ? 0 : block.kind === BlockKind.secondOrderCone ? 2 : 1;
}

/** The common case, with no call. Nothing reads the push at a width of 0. */
function clampBox(out: Smoothed, z: Address, start: Int, block: BlockRecord): void {
  const point = out.point;
  const normal = out.normal;
  const slope = out.slope;
  for (let k = 0, i = start, length = block.length; k < length; k++, i++) {
    const lower = lowerOf(block, k);
    const upper = upperOf(block, k);
    const entry = at(z, i);
    const isFree = entry >= lower && entry <= upper;
    const x = isFree ? entry : clamp(entry, lower, upper);
    put(point, i, x);
    put(normal, i, isFree ? 0.0 : (x - entry) / at(out.scale, i));
    put(slope, i, isFree && lower < upper ? 1.0 : 0.0);
  }
}

/** Returns the weight of the one border. */
function smoothBordered(out: Smoothed, z: Address, start: Int, width: number, block: BlockRecord): number {
  const kind = block.kind;
  if (kind === BlockKind.ball) return smoothBall(out, z, start, width, block);
  if (kind === BlockKind.l1Ball) return smoothL1Ball(out, z, start, width, block);
  const isPoint = kind === BlockKind.simplex && scalarOf(block) === 0;
  return smoothSlab(out, z, start, block.length, isPoint ? 0.0 : width, block, scalarOf(block), greatestLevelOf(block));
}

export function smooth(out: Smoothed, set: SetRecord, z: Address, width: number): void {
  for (let index = 0, start = 0, border = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    const length = block.length;
    if (isBox(block) && width === 0) clampBox(out, z, start, block);
    else if (isBox(block)) {
      for (let k = 0; k < length; k++)
        smoothCoordinate(out, start + k, at(z, start + k), lowerOf(block, k), upperOf(block, k), width);
    } else if (block.kind === BlockKind.secondOrderCone) smoothCone(out, z, start, width, block, border);
    else put(out.weights, border, smoothBordered(out, z, start, width, block));
    start += length;
    border += bordersOf(block);
  }
}
