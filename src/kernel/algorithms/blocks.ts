// Reading the blocks of a set.
import { type Address, at, greater, type Int, lesser, word } from "../algebra.js";
import { BlockField, BlockKind, SetField } from "../records.js";

export function blockCount(set: Address): Int {
  return word(set, SetField.blockCount);
}

export function blockAt(set: Address, index: Int): Address {
  return set + SetField.blocks + index * BlockField.bytes;
}

export function kindOf(block: Address): BlockKind {
  return word(block, BlockField.kind);
}

export function lengthOf(block: Address): Int {
  return word(block, BlockField.dimension);
}

export function isBox(block: Address): boolean {
  return kindOf(block) <= BlockKind.box;
}

/** The total, the radius, the slope, or a section's least level. */
export function scalarOf(block: Address): number {
  return at(block + BlockField.first, 0);
}

/** The greatest level of a section or a simplex. */
export function greatestLevelOf(block: Address): number {
  return at(block + (kindOf(block) === BlockKind.boxSection ? BlockField.second : BlockField.first), 0);
}

/** A section's weight or a ball's centre in coordinate k, and 1 in any other block. */
export function weightOf(block: Address, k: Int): number {
  const vector = word(block, BlockField.vector);
  return vector === 0 ? 1 : at(vector, k);
}

/** The bound of coordinate k in a box, a simplex or a section. */
export function lowerOf(block: Address, k: Int): number {
  const lower = word(block, BlockField.lower);
  return lower !== 0 ? at(lower, k) : kindOf(block) === BlockKind.reals ? -Infinity : 0;
}

export function upperOf(block: Address, k: Int): number {
  const upper = word(block, BlockField.upper);
  return upper !== 0 ? at(upper, k) : Infinity;
}

export function clamp(value: number, lower: number, upper: number): number {
  return lesser(greater(value, lower), upper);
}

/** Numbers from 1 to 2 with no simple relation between them. */
export function jitter(index: Int): number {
  return 1 + ((((index & 4095) + 1) * ((index & 4095) + 7) * 31 + (index % 8191) * 5) % 8191) / 8191.0;
}
