import type { Heap } from "../heap.js";
import type { Address } from "../kernel.js";
import type { BlockRecord, SetRecord } from "../records.js";
import { BlockKind } from "../records.js";
import { combine, dot, scale } from "./linalg/vector.js";
import { boxResidual, orthantResidual } from "./sets/box.js";
import { projectOntoBlock } from "./sets/project.js";
import { greatest } from "./sets/simplex.js";

function blockResidual(heap: Heap, block: BlockRecord, x: Address, value: Address, mu: number, out: Address): number {
  const length = block.length;
  const kind: BlockKind = block.kind;
  if (kind === BlockKind.orthant) return orthantResidual(heap, length, x, value, mu, out);
  if (kind === BlockKind.box) {
    return boxResidual(heap, length, block.lower, block.upper, x, value, mu, out);
  }
  if (kind === BlockKind.reals) scale(heap, length, mu, value, out);
  else {
    const { numbers } = heap;
    const common = kind === BlockKind.simplex ? -greatest(heap, length, -1, value) : 0;
    for (let i = 0; i < length; i++)
      numbers[(out >>> 3) + i] = numbers[(x >>> 3) + i] - mu * (numbers[(value >>> 3) + i] - common);
    projectOntoBlock(heap, block, out);
    combine(heap, length, 1, x, -1, out, out);
  }
  return dot(heap, length, out, out);
}

export function residual(heap: Heap, set: SetRecord, x: Address, value: Address, mu: number, out: Address): number {
  let squares = 0;
  for (let k = 0, at = 0; k < set.count; k++) {
    const block = set.blocks[k];
    squares += blockResidual(heap, block, x + at, value + at, mu, out + at);
    at += 8 * block.length;
  }
  return squares;
}
