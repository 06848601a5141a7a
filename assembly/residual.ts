// r_μ = x − P(x − μξ), block by block, together with its squared norm.

import { blockAt, scalarOf } from "../src/kernel/algorithms/blocks";
import type { BlockRecord, SetRecord } from "../src/kernel/records";
import { BlockKind } from "../src/kernel/records";
import { dot, scale } from "./linalg/vector";
import { addProduct, laneSum, readPair, writePair } from "./memory";
import { boxResidual, orthantResidual } from "./sets/box";
import { contactResidual } from "./sets/cone";
import { projectOntoBlock } from "./sets/project";
import { greatest } from "./sets/simplex";

function blockResidual(block: BlockRecord, x: usize, value: usize, mu: f64, out: usize): f64 {
  const length: usize = block.length;
  const kind = block.kind;
  if (kind === BlockKind.orthant) return orthantResidual(length, x, value, mu, out);
  if (kind === BlockKind.box) {
    return boxResidual(length, block.lower, block.upper, x, value, mu, out);
  }
  if (kind === BlockKind.reals) {
    scale(length, mu, value, out);
    return dot(length, out, out);
  }
  if (kind === BlockKind.secondOrderCone && length === 3) {
    const squares = contactResidual(scalarOf(block), x, value, mu, out);
    if (squares >= 0) return squares;
  }

  // A simplex does not feel a part common to all of ξ. Taken out first, it cannot swallow x.
  const common = f64x2.splat(kind === BlockKind.simplex ? -greatest(length, -1, value) : 0);
  const factor = f64x2.splat(-mu);
  const end = length << 3;
  for (let at: usize = 0; at < end; at += 16) {
    writePair(out, at, end, addProduct(readPair(x, at, end), factor, f64x2.sub(readPair(value, at, end), common)));
  }
  projectOntoBlock(block, out);
  let squares = f64x2.splat(0);
  for (let at: usize = 0; at < end; at += 16) {
    const gap = f64x2.sub(readPair(x, at, end), readPair(out, at, end));
    writePair(out, at, end, gap);
    squares = addProduct(squares, gap, gap);
  }
  return laneSum(squares);
}

export function residual(set: SetRecord, x: usize, value: usize, mu: f64, out: usize): f64 {
  let squares: f64 = 0;
  let at: usize = 0;
  for (let k = 0; k < set.count; k++) {
    const block = blockAt(set, k);
    squares += blockResidual(block, x + at, value + at, mu, out + at);
    at += block.length << 3;
  }
  return squares;
}
