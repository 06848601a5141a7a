// What it takes to give the results of a compiled problem in its model's terms.

import type { Shape } from "../base/shape.js";
import type { Node, Piece } from "../graph/node.js";
import type { CheckedProblem } from "../problem/checked.js";
import type { GraphModel } from "./graph-model.js";

/** A variable, a `where` entry or a constraint that a result can show. */
export interface Output {
  readonly name: string;
  readonly group: "named" | "prices";
  readonly shape: Shape;
  /** Its values, or for a constraint its price from the node of all the multipliers. It may be made only when asked for. */
  nodeOf(multipliers: Node | undefined): Node;
}

/** The point of its nodes is the problem's x, which begins with the model's own, and then the multipliers of its rows. */
export interface CompiledModel {
  readonly source: GraphModel;
  /** Of the model's own x. */
  readonly dimension: number;
  /** One for each entry of each constraint. */
  readonly multipliers?: Node;
  /** The model's own ξ, unless that is how the problem's value begins. */
  readonly value?: readonly Piece[];
  /** Constants that must have no negative entry. If a change gives them one, the model has to be compiled again. */
  readonly assumptions: readonly Node[];
  /** For a model that has names. */
  readonly outputs?: readonly Output[];
}

/** A checked problem, and the model that it was compiled from, if any. */
export interface CompiledInput extends CheckedProblem {
  readonly model?: CompiledModel;
}
