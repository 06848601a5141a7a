import { blockAt, scalarOf } from "../../src/kernel/algorithms/blocks";
import type { BlockRecord, SetRecord } from "../../src/kernel/records";
import { BlockKind } from "../../src/kernel/records";
import { callBack } from "../host";

import { projectOntoBall } from "./ball";
import { projectOntoBox, projectOntoOrthant } from "./box";
import { projectOntoBoxSection } from "./box-section";
import { projectOntoCone } from "./cone";
import { projectOntoL1Ball } from "./l1-ball";
import { projectOntoSimplex } from "./simplex";

export function projectOntoBlock(block: BlockRecord, point: usize): void {
  const length: usize = block.length;
  const scalar = scalarOf(block);
  switch (block.kind) {
    case BlockKind.orthant:
      projectOntoOrthant(length, point);
      break;
    case BlockKind.box:
      projectOntoBox(length, block.lower, block.upper, point);
      break;
    case BlockKind.simplex:
      projectOntoSimplex(length, scalar, point);
      break;
    case BlockKind.boxSection:
      projectOntoBoxSection(block, point);
      break;
    case BlockKind.ball:
      projectOntoBall(length, block.vector, scalar, point);
      break;
    case BlockKind.l1Ball:
      projectOntoL1Ball(length, scalar, point);
      break;
    case BlockKind.secondOrderCone:
      projectOntoCone(length, scalar, point);
      break;
    case BlockKind.custom:
      callBack(block.vector, point, 0, point);
      break;
  }
}

export function project(set: SetRecord, point: usize): void {
  for (let k = 0, at = point; k < set.count; k++) {
    const block = blockAt(set, k);
    projectOntoBlock(block, at);
    at += block.length << 3;
  }
}
