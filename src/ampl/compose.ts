// AMPL's nonlinear operators on vectors, composed from the graph's.

import { ProblemError } from "../base/error.js";
import type { Graph } from "../graph/graph.js";
import type { Node } from "../graph/node.js";
import type { OperatorName } from "./operators.js";

/** A list's operator is applied to two operands at a time. */
export function compose(graph: Graph, name: OperatorName, [a, b, c]: readonly Node[]): Node {
  type Operand = Node | number;
  const node = (u: Operand): Node => (typeof u === "number" ? graph.number(u) : u);
  const plus = (u: Operand, v: Operand) => graph.binary("add", node(u), node(v));
  const minus = (u: Operand, v: Operand) => graph.binary("subtract", node(u), node(v));
  const times = (u: Operand, v: Operand) => graph.binary("multiply", node(u), node(v));
  const over = (u: Operand, v: Operand) => graph.binary("divide", node(u), node(v));
  const atLeast = (u: Operand, v: Operand) => graph.binary("atLeast", node(u), node(v));
  const isZero = (u: Node) => graph.binary("equal", u, node(0));
  const sign = (u: Node) => minus(times(2, atLeast(u, 0)), 1);
  const sqrt = (u: Node) => graph.unary("sqrt", u);
  const log = (u: Node) => graph.unary("log", u);
  const atan = (u: Node) => graph.unary("atan", u);
  const cosh = () => times(0.5, plus(graph.unary("exp", a), graph.unary("exp", graph.unary("negate", a))));

  switch (name) {
    case "abs":
    case "sqrt":
    case "exp":
    case "log":
    case "sin":
    case "cos":
    case "tan":
    case "tanh":
    case "atan":
      return graph.unary(name, a);
    case "multiply":
    case "divide":
    case "power":
    case "min":
    case "max":
      return graph.binary(name, a, b);
    case "less":
      return graph.binary("max", minus(a, b), node(0));
    case "log10":
      return times(Math.LOG10E, log(a));
    case "cosh":
      return cosh();
    case "sinh":
      // Unlike the difference of two exponentials, this keeps its digits near 0.
      return times(graph.unary("tanh", a), cosh());
    case "logistic": {
      // By e^−|a|, which cannot overflow.
      const small = graph.unary("exp", graph.unary("negate", times(sign(a), a)));
      return over(graph.choose(atLeast(a, 0), node(1), small), plus(1, small));
    }
    case "signpow":
      // With no `abs`, which would count as a kink.
      return times(sign(a), graph.binary("power", times(sign(a), a), b));
    case "asin":
      return times(2, atan(over(a, plus(1, sqrt(times(minus(1, a), plus(1, a)))))));
    case "acos":
      return times(2, atan(sqrt(over(minus(1, a), plus(1, a)))));
    case "asinh":
      // By its symmetry, since a + √(a² + 1) cancels for a negative a.
      return times(sign(a), log(plus(times(sign(a), a), sqrt(plus(times(a, a), 1)))));
    case "acosh":
      return log(plus(a, times(sqrt(minus(a, 1)), sqrt(plus(a, 1)))));
    case "atanh":
      return times(0.5, log(over(plus(1, a), minus(1, a))));
    case "atan2": {
      // Twice the angle of (|b| + r, a), reflected where b < 0. No quotient in it is infinite on an axis.
      const angle = times(2, atan(over(a, plus(times(sign(b), b), sqrt(plus(times(a, a), times(b, b)))))));
      return plus(times(sign(b), angle), times(minus(1, atLeast(b, 0)), times(Math.PI, sign(a))));
    }
    case ">=":
      return atLeast(a, b);
    case "<=":
      return atLeast(b, a);
    case ">":
      return graph.binary("above", a, b);
    case "<":
      return graph.binary("above", b, a);
    case "==":
      return graph.binary("equal", a, b);
    case "!=":
      return isZero(graph.binary("equal", a, b));
    case "not":
      return isZero(a);
    case "and":
    case "forall":
      return isZero(plus(isZero(a), isZero(b)));
    case "or":
    case "exists":
      return isZero(times(isZero(a), isZero(b)));
    case "if":
      return graph.choose(isZero(a), c, b);
    default:
      throw new ProblemError(
        name,
        "found this operator on a variable, expected a smooth one, abs, min, max or if-then-else",
      );
  }
}
