import { BlockField, BlockKind, SetField } from "../../src/kernel/records";
import { callBack } from "../host";
import { real, word } from "../memory";
import { projectOntoBall } from "./ball";
import { projectOntoBox, projectOntoOrthant } from "./box";
import { projectOntoBoxSection } from "./box-section";
import { projectOntoCone } from "./cone";
import { projectOntoL1Ball } from "./l1-ball";
import { projectOntoSimplex } from "./simplex";

export function projectOntoBlock(block: usize, point: usize): void {
  const length = word(block, BlockField.dimension);
  const scalar = real(block, BlockField.first);
  switch (i32(word(block, BlockField.kind))) {
    case BlockKind.orthant:
      projectOntoOrthant(length, point);
      break;
    case BlockKind.box:
      projectOntoBox(length, word(block, BlockField.lower), word(block, BlockField.upper), point);
      break;
    case BlockKind.simplex:
      projectOntoSimplex(length, scalar, point);
      break;
    case BlockKind.boxSection:
      projectOntoBoxSection(block, point);
      break;
    case BlockKind.ball:
      projectOntoBall(length, word(block, BlockField.vector), scalar, point);
      break;
    case BlockKind.l1Ball:
      projectOntoL1Ball(length, scalar, point);
      break;
    case BlockKind.secondOrderCone:
      projectOntoCone(length, scalar, point);
      break;
    case BlockKind.custom:
      callBack(word(block, BlockField.vector), point, 0, point);
      break;
  }
}

export function project(set: usize, point: usize): void {
  let block = set + SetField.blocks;
  for (let left = word(set, SetField.blockCount), at = point; left > 0; left--, block += BlockField.bytes) {
    projectOntoBlock(block, at);
    at += word(block, BlockField.dimension) << 3;
  }
}
