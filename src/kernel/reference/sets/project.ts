import { scalarOf } from "../../algorithms/blocks.js";
import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import type { BlockRecord, SetRecord } from "../../records.js";
import { BlockKind } from "../../records.js";
import { projectOntoBall } from "./ball.js";
import { projectOntoBox, projectOntoOrthant } from "./box.js";
import { projectOntoBoxSection } from "./box-section.js";
import { projectOntoCone } from "./cone.js";
import { projectOntoL1Ball } from "./l1-ball.js";
import { projectOntoSimplex } from "./simplex.js";

export function projectOntoBlock(heap: Heap, block: BlockRecord, point: Address): void {
  const length = block.length;
  const scalar = scalarOf(block);
  const vector = block.vector;
  const kind: BlockKind = block.kind;
  if (kind === BlockKind.orthant) projectOntoOrthant(heap, length, point);
  else if (kind === BlockKind.box) projectOntoBox(heap, length, block.lower, block.upper, point);
  else if (kind === BlockKind.simplex) projectOntoSimplex(heap, length, scalar, point);
  else if (kind === BlockKind.boxSection) projectOntoBoxSection(heap, block, point);
  else if (kind === BlockKind.ball) projectOntoBall(heap, length, vector, scalar, point);
  else if (kind === BlockKind.l1Ball) projectOntoL1Ball(heap, length, scalar, point);
  else if (kind === BlockKind.secondOrderCone) projectOntoCone(heap, length, scalar, point);
  else if (kind === BlockKind.custom) heap.call(vector, point, 0, point);
}

export function project(heap: Heap, set: SetRecord, point: Address): void {
  for (let k = 0, at = point; k < set.count; k++) {
    const block = set.blocks[k];
    projectOntoBlock(heap, block, at);
    at += 8 * block.length;
  }
}
