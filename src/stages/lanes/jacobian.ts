// The derivatives of some wires in others, by the forward chain rule.

import { Opcode } from "../../kernel/instructions.js";
import type { Circuit, Wire } from "./circuit.js";
import { GATE_WORDS, gateOf, negated, ONE, ZERO } from "./circuit.js";

/** factor · entries. A chain of functions of one sum, such as a price of the total supply, only changes the factor. */
interface Gradient {
  readonly factor: Wire;
  readonly entries: readonly Wire[];
}

/** The slope of the gate v in its first operand a, or its second b. Where a root or a power is 0, so is its slope. */
function slopeOf(c: Circuit, opcode: Opcode, v: Wire, a: Wire, b: Wire, inFirst: boolean): Wire {
  switch (opcode) {
    case Opcode.add:
    case Opcode.nonnegative:
      return ONE;
    case Opcode.negate:
      return negated(ONE);
    case Opcode.subtract:
      return inFirst ? ONE : negated(ONE);
    case Opcode.multiply:
    case Opcode.gate:
      return inFirst ? b : a;
    case Opcode.divide:
      return c.multiply(inFirst ? ONE : negated(v), c.divide(ONE, b));
    case Opcode.power:
      return inFirst ? c.binary("gate", c.multiply(b, v), c.divide(ONE, a)) : c.binary("gate", v, c.unary("log", a));
    case Opcode.sqrt:
      return c.binary("gate", c.binary("above", v, ZERO), c.divide(c.constant(0.5), v));
    case Opcode.exp:
      return v;
    case Opcode.log:
      return c.divide(ONE, a);
    case Opcode.abs:
      return c.select(c.binary("atLeast", a, ZERO), ONE, negated(ONE));
    case Opcode.min:
    case Opcode.max:
      return c.addProduct(inFirst ? ZERO : ONE, inFirst ? ONE : negated(ONE), c.binary("equal", v, a));
    case Opcode.sin:
      return c.unary("cos", a);
    case Opcode.cos:
      return negated(c.unary("sin", a));
    case Opcode.tan:
      return c.addProduct(ONE, v, v);
    case Opcode.tanh:
      return c.addProduct(ONE, negated(v), v);
    case Opcode.atan:
      return c.divide(ONE, c.addProduct(ONE, a, a));
    case Opcode.erf:
      return c.multiply(c.constant(2 / Math.sqrt(Math.PI)), c.unary("exp", negated(c.multiply(a, a))));
    default:
      return ZERO;
  }
}

/** What is not chosen may be NaN, and so may its gradient. */
const CHOOSING: ReadonlySet<Opcode> = new Set([Opcode.gate, Opcode.min, Opcode.max]);

function scaled(c: Circuit, slope: Wire, { factor, entries }: Gradient, isChosen: boolean): Gradient {
  if (!isChosen) return { factor: c.multiply(slope, factor), entries };
  return {
    factor: ONE,
    entries: entries.map((entry) => (entry === ZERO ? ZERO : c.binary("gate", slope, c.multiply(factor, entry)))),
  };
}

function sumOf(c: Circuit, p: Gradient, q: Gradient): Gradient {
  if (p.entries === q.entries) return { factor: c.add(p.factor, q.factor), entries: p.entries };
  return {
    factor: ONE,
    entries: p.entries.map((entry, j) => c.addProduct(c.multiply(p.factor, entry), q.factor, q.entries[j])),
  };
}

/** A row for each of the values. They are made of the gates from `first` on, which read the point. */
export function jacobianOf(c: Circuit, values: readonly Wire[], point: readonly Wire[], first: number): Wire[][] {
  const end = c.count;
  const gradients = new Array<Gradient | undefined>(end).fill(undefined);
  for (const [j, x] of point.entries())
    if (!c.isConstant(x))
      gradients[gateOf(x)] = { factor: ONE | (x & 1), entries: point.map((_, k) => (k === j ? ONE : ZERO)) };
  for (let gate = first; gate < end; gate++) {
    const at = GATE_WORDS * gate;
    const opcode = c.gates[at];
    const a = c.gates[at + 1];
    const b = c.gates[at + 2];
    if (opcode < 0 || gradients[gate]) continue;
    for (let side = 0; side < 2; side++) {
      const operand = gradients[gateOf(side === 0 ? a : b)];
      const slope = operand ? slopeOf(c, opcode, 2 * gate, a, b, side === 0) : ZERO;
      if (!operand || slope === ZERO) continue;
      const term = scaled(c, slope, operand, CHOOSING.has(opcode) && (side === 1 || opcode !== Opcode.gate));
      const other = gradients[gate];
      gradients[gate] = other ? sumOf(c, other, term) : term;
    }
  }
  return values.map((value) => {
    const gradient = gradients[gateOf(value)];
    if (!gradient) return point.map(() => ZERO);
    const factor = value & 1 ? negated(gradient.factor) : gradient.factor;
    return gradient.entries.map((entry) => c.multiply(factor, entry));
  });
}
