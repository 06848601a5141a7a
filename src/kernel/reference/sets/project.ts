import type { Heap } from "../../heap.js";
import type { Address } from "../../kernel.js";
import { BlockField, BlockKind, SetField } from "../../records.js";
import { projectOntoBall } from "./ball.js";
import { projectOntoBox, projectOntoOrthant } from "./box.js";
import { projectOntoBoxSection } from "./box-section.js";
import { projectOntoCone } from "./cone.js";
import { projectOntoL1Ball } from "./l1-ball.js";
import { projectOntoSimplex } from "./simplex.js";

export function projectOntoBlock(heap: Heap, block: Address, point: Address): void {
  const length = heap.word(block + BlockField.dimension);
  const scalar = heap.number(block + BlockField.first);
  const vector = heap.word(block + BlockField.vector);
  const kind: BlockKind = heap.word(block + BlockField.kind);
  if (kind === BlockKind.orthant) projectOntoOrthant(heap, length, point);
  else if (kind === BlockKind.box)
    projectOntoBox(heap, length, heap.word(block + BlockField.lower), heap.word(block + BlockField.upper), point);
  else if (kind === BlockKind.simplex) projectOntoSimplex(heap, length, scalar, point);
  else if (kind === BlockKind.boxSection) projectOntoBoxSection(heap, block, point);
  else if (kind === BlockKind.ball) projectOntoBall(heap, length, vector, scalar, point);
  else if (kind === BlockKind.l1Ball) projectOntoL1Ball(heap, length, scalar, point);
  else if (kind === BlockKind.secondOrderCone) projectOntoCone(heap, length, scalar, point);
  else if (kind === BlockKind.custom) heap.call(vector, point, 0, point);
}

export function project(heap: Heap, set: Address, point: Address): void {
  for (let k = 0, at = point; k < heap.word(set + SetField.blockCount); k++) {
    const block = set + SetField.blocks + k * BlockField.bytes;
    projectOntoBlock(heap, block, at);
    at += 8 * heap.word(block + BlockField.dimension);
  }
}
