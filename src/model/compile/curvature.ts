// Monotonicity and convexity by the rules of composition, as in disciplined convex programming (Grant, Boyd and Ye 2006).

import type { Constants } from "../../graph/constants.js";
import type { Graph } from "../../graph/graph.js";
import { isNumber } from "../../graph/graph.js";
import type { Node } from "../../graph/node.js";
import { downFrom } from "../../graph/order.js";
import type { Facts } from "./facts.js";
import { isSquare, kinkAt } from "./kinks.js";

/** How deep a proof that a value is not negative may go. Each level at most doubles its work. */
const SIGN_DEPTH = 6;

/** How the root depends on a node. */
export interface Influence {
  /** 1 if it never falls as the node rises, −1 if it never rises, and 0 if that is not known. */
  direction: number;
  /** Whether only sums and constant factors lie between the two. */
  isLinear: boolean;
}

/** Curvature is 1 for convex, −1 for concave, 0 for linear and NaN for unknown. A slope is a direction. */
interface Composition {
  readonly curvature: number;
  readonly arguments: readonly Node[];
  slopeIn(side: number): number;
}

export class Curvature {
  /** Constants whose present signs the findings rest on: none may have a negative entry. */
  readonly assumptions = new Set<Node>();
  /** Constants that were found to have both signs, so that more might be known once they have one. */
  readonly mixed = new Set<Node>();

  constructor(
    private readonly graph: Graph,
    private readonly facts: Facts,
    private readonly constants: Constants,
  ) {}

  /** For direction · root, and each node below it that `admits` lets in. */
  influences(root: Node, direction: number, admits: (node: Node) => boolean): Map<Node, Influence> {
    const found = new Map<Node, Influence>(admits(root) ? [[root, { direction, isLinear: true }]] : []);
    for (const node of downFrom([root], admits)) {
      const above = found.get(node);
      if (!above) continue;
      const composition = this.compositionOf(node);
      for (const [side, argument] of composition.arguments.entries()) {
        if (!admits(argument)) continue;
        const direction = above.direction && above.direction * composition.slopeIn(side);
        const isLinear = above.isLinear && composition.curvature === 0;
        const known = found.get(argument) ?? { direction, isLinear };
        found.set(argument, {
          direction: known.direction === direction ? direction : 0,
          isLinear: known.isLinear && isLinear,
        });
      }
    }
    return found;
  }

  /** Whether direction · root is convex. With a direction of 0, whether it is affine. */
  isConvex(root: Node, direction: number): boolean {
    for (const [node, influence] of this.influences(root, direction, (part) => this.facts.degreeOf(part) > 1)) {
      const { curvature } = this.compositionOf(node);
      if (curvature !== 0 && curvature !== influence.direction) return false;
    }
    return true;
  }

  private compositionOf(node: Node): Composition {
    const { operands } = node;
    const [a, b] = operands;
    const rule = (curvature: number, slopeIn: (side: number) => number, parts = operands): Composition => ({
      curvature,
      slopeIn,
      arguments: parts,
    });
    const kink = kinkAt(node);
    if (kink?.kind === "abs" || kink?.kind === "norm")
      return rule(1, () => this.signOf(kink.arguments[0]), kink.arguments);
    if (kink) return rule(kink.curvature, () => 1, kink.arguments);
    if (isSquare(node)) return rule(1, () => this.signOf(a));
    switch (node.operation) {
      case "add":
      case "sum":
      case "gather":
      case "scatter":
      case "join":
        return rule(0, () => 1);
      case "negate":
      case "subtract":
        return rule(0, (side) => (side === operands.length - 1 ? -1 : 1));
      case "product":
        return rule(0, () => this.signOf(this.graph.data(node.matrix.data)));
      case "multiply":
      case "gate":
      case "divide":
        if (!b.varies || (!a.varies && node.operation !== "divide"))
          return rule(0, () => this.signOf(b.varies ? a : b));
        if (node.operation === "divide") break;
        // The entropy v log v is convex.
        return rule(
          operands.some((log, side) => log.operation === "log" && log.operands[0] === operands[1 - side]) ? 1 : NaN,
          () => 0,
          operands.filter((part, side) => part.operation !== "log" || part.operands[0] !== operands[1 - side]),
        );
      case "exp":
        return rule(1, () => 1);
      case "log":
      case "sqrt":
        return rule(-1, () => 1);
      case "power":
        if (b.operation !== "number" || (Number.isInteger(b.value) && (b.value % 2 !== 0 || b.value <= 0))) break;
        return b.value > 1 ? rule(1, () => this.signOf(a)) : b.value > 0 ? rule(-1, () => 1) : rule(1, () => -1);
    }
    return rule(NaN, () => 0);
  }

  /** 1 if no entry is ever negative, −1 if none is ever positive, and 0 if that is not known. */
  private signOf(node: Node, depth = SIGN_DEPTH): number {
    if (!node.varies) {
      const values = this.constants.of(node);
      const sign = values.every((value) => value >= 0) ? 1 : values.every((value) => value <= 0) ? -1 : 0;
      if (sign === 0) this.mixed.add(node);
      else this.assumptions.add(sign > 0 ? node : this.graph.unary("negate", node));
      return sign;
    }
    const { operation } = node;
    if (operation === "abs" || operation === "sqrt" || operation === "exp" || isSquare(node)) return 1;
    if (depth === 0 || operation === "point") return 0;
    const [a, b = a] = node.operands.slice(0, 2).map((operand) => this.signOf(operand, depth - 1));
    if (operation === "sum" || operation === "gather" || operation === "scatter") return a;
    if (operation === "negate") return -a;
    if (operation === "multiply" || operation === "divide") return a * b;
    if (operation === "max" && (a > 0 || b > 0)) return 1;
    // A 0 has been given the sign 1, but has both.
    if (operation === "min" && (a < 0 || b < 0 || node.operands.some((operand) => isNumber(operand, 0)))) return -1;
    return (operation === "add" || operation === "min" || operation === "max") && a === b ? a : 0;
  }
}
