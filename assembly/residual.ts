// r_μ = x − P(x − μξ), block by block, together with its squared norm.
import { BlockField, BlockKind, SetField } from "../src/kernel/records";
import { dot, scale } from "./linalg/vector";
import { addProduct, laneSum, readPair, real, word, writePair } from "./memory";
import { boxResidual, orthantResidual } from "./sets/box";
import { contactResidual } from "./sets/cone";
import { projectOntoBlock } from "./sets/project";
import { greatest } from "./sets/simplex";

function blockResidual(block: usize, x: usize, value: usize, mu: f64, out: usize): f64 {
  const length = word(block, BlockField.dimension);
  const kind = i32(word(block, BlockField.kind));
  if (kind === BlockKind.orthant) return orthantResidual(length, x, value, mu, out);
  if (kind === BlockKind.box) {
    return boxResidual(length, word(block, BlockField.lower), word(block, BlockField.upper), x, value, mu, out);
  }
  if (kind === BlockKind.reals) {
    scale(length, mu, value, out);
    return dot(length, out, out);
  }
  if (kind === BlockKind.secondOrderCone && length === 3) {
    const squares = contactResidual(real(block, BlockField.first), x, value, mu, out);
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

export function residual(set: usize, x: usize, value: usize, mu: f64, out: usize): f64 {
  let squares: f64 = 0;
  let at: usize = 0;
  let block = set + SetField.blocks;
  for (let left = word(set, SetField.blockCount); left > 0; left--, block += BlockField.bytes) {
    squares += blockResidual(block, x + at, value + at, mu, out + at);
    at += word(block, BlockField.dimension) << 3;
  }
  return squares;
}
