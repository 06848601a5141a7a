// The program that evaluates a lifted map.
import type { Node, Piece } from "../graph/node.js";
import { Opcode, Operand } from "../kernel/instructions.js";
import type { CheckedProblem } from "../problem/checked.js";
import { Assembler, type Assembly, output } from "./assembler.js";
import { registerFunction } from "./callbacks.js";
import type { Layout } from "./layout.js";
import type { Lifting } from "./lifting.js";

export function operatorRoots(
  { operatorPieces, constraintPieces, levels }: Lifting,
  { derived = [] }: CheckedProblem,
): Node[] {
  return [...operatorPieces, ...constraintPieces, ...derived].map(({ node }) => node).concat(levels ?? []);
}

/** The assembler has the `operatorRoots` among its own. */
export function emitOperator(
  assembler: Assembler,
  layout: Layout,
  lifting: Lifting,
  { derived = [] }: CheckedProblem,
): void {
  const { dimension, callback, operatorPieces, constraintPieces, levels } = lifting;
  // The first piece to reach a coordinate writes it, and later ones add to it.
  let written = 0;
  function store({ start, node }: Piece): void {
    assembler.store(node, output(start), start < written);
    written = Math.max(written, start + node.length);
  }

  if (callback) {
    assembler.add(
      Opcode.callback,
      dimension,
      output(0),
      Operand.inPoint,
      registerFunction(layout.arena, dimension, callback),
    );
    written = dimension;
  }
  operatorPieces.forEach(store);
  if (levels) {
    assembler.add(Opcode.copy, dimension, output(lifting.ownValueStart), output(0));
    assembler.store(levels, output(lifting.levelsStart), false);
  }
  constraintPieces.forEach(store);
  for (const { array, node } of derived) assembler.derive(node, layout.vector(array));
}

export function assembleOperator(layout: Layout, lifting: Lifting, problem: CheckedProblem): Assembly {
  const assembler = new Assembler(layout, lifting.graph.nodes, operatorRoots(lifting, problem));
  emitOperator(assembler, layout, lifting, problem);
  return assembler.finish();
}
