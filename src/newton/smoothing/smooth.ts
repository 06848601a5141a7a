// The smoothed projection onto a product of blocks. Newton's method has no use for a custom set.
import { type Block, isBox } from "../../problem/checked.js";
import { smoothBall } from "./ball.js";
import { smoothCone } from "./cone.js";
import { smoothCoordinate } from "./interval.js";
import { smoothL1Ball } from "./l1-ball.js";
import { smoothSection, smoothSimplex } from "./section.js";
import type { Smoothed } from "./state.js";

export function bordersOf(block: Block): number {
  return isBox(block) ? 0 : block.type === "secondOrderCone" ? 2 : 1;
}

export function smooth(out: Smoothed, blocks: readonly Block[], z: Float64Array, width: number): void {
  const { weights } = out;
  let start = 0;
  let border = 0;
  for (const block of blocks) {
    if (block.type === "box") {
      for (let k = 0; k < block.dimension; k++)
        smoothCoordinate(out, z, start + k, block.lower[k], block.upper[k], width);
    } else if (block.type === "orthant" || block.type === "reals") {
      const lower = block.type === "orthant" ? 0 : -Infinity;
      for (let k = 0; k < block.dimension; k++) smoothCoordinate(out, z, start + k, lower, Infinity, width);
    } else if (block.type === "simplex") weights[border] = smoothSimplex(out, z, start, width, block);
    else if (block.type === "boxSection") weights[border] = smoothSection(out, z, start, width, block);
    else if (block.type === "ball") weights[border] = smoothBall(out, z, start, width, block);
    else if (block.type === "l1Ball") weights[border] = smoothL1Ball(out, z, start, width, block);
    else if (block.type === "secondOrderCone") smoothCone(out, z, start, width, block, border);
    start += block.dimension;
    border += bordersOf(block);
  }
}
