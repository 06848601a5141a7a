// The chain rule through one elementwise operation.
import { type Graph, isNumber } from "./graph.js";
import type { Node } from "./node.js";

const MOVES_ENTRIES = new Set<Node["operation"]>(["point", "sum", "product", "gather", "scatter", "join"]);

/** Whether it varies, and its i-th value has a slope only in the i-th value of each operand. */
export function isElementwise(node: Node): boolean {
  return node.varies && !MOVES_ENTRIES.has(node.operation);
}

/**
 * adjoint · ∂node/∂operand, element by element, for the left (0) or the right (1) operand; undefined where that is 0
 * everywhere. At a kink it takes one side: abs has slope 1 at 0, and a tie in min or max goes to the left operand.
 * Below a gate, an adjoint of 0 marks what was not chosen, and gives 0 even if the slope there is NaN.
 */
export function pullBack(graph: Graph, node: Node, side: number, adjoint: Node, isGated: boolean): Node | undefined {
  const one = graph.number(1);
  if (isGated && node.operation !== "gate") {
    const slope = pullBack(graph, node, side, one, false);
    return slope && graph.binary(slope.operation === "number" ? "multiply" : "gate", adjoint, slope);
  }
  const [a, b] = node.operands;
  const times = (factor: Node): Node => graph.binary(isGated ? "gate" : "multiply", adjoint, factor);
  switch (node.operation) {
    case "negate":
      return graph.unary("negate", adjoint);
    case "sqrt":
      return graph.binary("divide", times(graph.number(0.5)), node);
    case "exp":
      return times(node);
    case "log":
      // Outside its domain it has no slope, so that steps on a gradient stay inside.
      return graph.binary("divide", adjoint, graph.unary("nonnegative", a));
    case "abs": {
      const step = graph.binary("atLeast", a, graph.number(0));
      return times(graph.binary("subtract", graph.binary("add", step, step), one));
    }
    case "sin":
      return times(graph.unary("cos", a));
    case "cos":
      return graph.unary("negate", times(graph.unary("sin", a)));
    case "tanh":
      return times(graph.binary("subtract", one, graph.binary("multiply", node, node)));
    case "tan":
      return times(graph.binary("add", one, graph.binary("multiply", node, node)));
    case "atan":
      return graph.binary("divide", adjoint, graph.binary("add", one, graph.binary("multiply", a, a)));
    case "erf":
      return times(
        graph.binary(
          "multiply",
          graph.number(2 / Math.sqrt(Math.PI)),
          graph.unary("exp", graph.unary("negate", graph.binary("multiply", a, a))),
        ),
      );
    case "gate": {
      if (side === 1) return graph.binary("gate", a, adjoint);
      // What is not finite and yet does no harm is shut out by a = 0, and has no slope either.
      const isFiniteThere = graph.binary("equal", graph.binary("subtract", b, b), graph.number(0));
      return times(b.operands.length > 0 ? graph.binary("gate", isFiniteThere, b) : b);
    }
    case "nonnegative":
    case "add":
      return adjoint;
    case "subtract":
      return side === 0 ? adjoint : graph.unary("negate", adjoint);
    case "multiply":
      // A square has all its slope on the left.
      if (a === b) return side === 0 ? graph.binary("multiply", times(graph.number(2)), a) : undefined;
      return times(side === 0 ? b : a);
    case "divide": {
      // ∂(a/b)/∂b = −(1/b)(a/b)
      const quotient = graph.binary("divide", adjoint, b);
      return side === 0 ? quotient : graph.unary("negate", graph.binary("multiply", quotient, node));
    }
    case "power":
      if (side === 1) return times(graph.binary("multiply", node, graph.unary("log", a)));
      if (isNumber(b, 0)) return undefined;
      // b·a^(b−1) is right at a = 0, where the cheaper b·a^b/a is not.
      return graph.binary("multiply", times(b), graph.binary("power", a, graph.binary("subtract", b, one)));
    case "min":
    case "max": {
      const leftWins = node.operation === "max" ? graph.binary("atLeast", a, b) : graph.binary("atLeast", b, a);
      return times(side === 0 ? leftWins : graph.binary("subtract", one, leftWins));
    }
    default:
      return undefined;
  }
}
