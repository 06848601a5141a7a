// Reading the blocks of a set.

import type { Address } from "../algebra.js";
import { at, greater, type Int, itemOf, lesser, put } from "../algebra.js";
import type { BlockRecord, SetRecord } from "../records.js";
import { BlockKind } from "../records.js";

export function blockAt(set: SetRecord, index: Int): BlockRecord {
  return itemOf<BlockRecord>(set.blocks, index);
}

export function isBox(block: BlockRecord): boolean {
  return block.kind <= BlockKind.box;
}

/** The total, the radius, the slope, or a section's least level. */
export function scalarOf(block: BlockRecord): number {
  return at(block.scalars, 0);
}

/** The greatest level of a section or a simplex. */
export function greatestLevelOf(block: BlockRecord): number {
  return at(block.scalars, block.kind === BlockKind.boxSection ? 1 : 0);
}

/** A section's weight or a ball's centre in coordinate k, and 1 in any other block. */
export function weightOf(block: BlockRecord, k: Int): number {
  const vector = block.vector;
  return vector === 0 ? 1 : at(vector, k);
}

/** The bound of coordinate k in a box, a simplex or a section. */
export function lowerOf(block: BlockRecord, k: Int): number {
  const lower = block.lower;
  return lower !== 0 ? at(lower, k) : block.kind === BlockKind.reals ? -Infinity : 0;
}

export function upperOf(block: BlockRecord, k: Int): number {
  const upper = block.upper;
  return upper !== 0 ? at(upper, k) : Infinity;
}

/** Those of a product of boxes, end to end. */
export function writeBounds(set: SetRecord, lower: Address, upper: Address): void {
  for (let index = 0, i = 0; index < set.count; index++) {
    const block = blockAt(set, index);
    for (let k = 0; k < block.length; k++, i++) {
      put(lower, i, lowerOf(block, k));
      put(upper, i, upperOf(block, k));
    }
  }
}

export function clamp(value: number, lower: number, upper: number): number {
  return lesser(greater(value, lower), upper);
}

/** Numbers from 1 to 2 with no simple relation between them. */
export function jitter(index: Int): number {
  return 1 + ((((index & 4095) + 1) * ((index & 4095) + 7) * 31 + (index % 8191) * 5) % 8191) / 8191.0;
}
