// A program on scalars with no branch, in which equal parts are one gate. What is known of constants is worked out at once.

import { BINARY, UNARY } from "../../graph/arithmetic.js";
import { LARGEST_EXPANDED_POWER } from "../../graph/graph.js";
import type { BinaryOperation, UnaryOperation } from "../../graph/node.js";
import { OPCODE_OF } from "../../inequality/assembler.js";
import { Opcode } from "../../kernel/instructions.js";

/** Twice a gate's index, plus 1 for the negative of its value. So a sign costs nothing. */
export type Wire = number;
export const ZERO: Wire = 0;
export const ONE: Wire = 2;

/** The gates that compute nothing: a constant, and a register that is written from outside or by the sweep before. */
export const CONSTANT = -1;
export const VARIABLE = -2;

/** A gate is its opcode and three operands. Those that it does not read are ZERO. */
export const GATE_WORDS = 4;

export const gateOf = (wire: Wire): number => wire >> 1;
export const negated = (wire: Wire): Wire => (wire === ZERO ? ZERO : wire ^ 1);

export class TooManyGates extends Error {}

export class Circuit {
  /** In order of evaluation. */
  gates = new Int32Array(1024 * GATE_WORDS);
  count = 0;
  /** For each variable that a sweep hands on to the next, what it then holds. */
  readonly carried = new Map<Wire, Wire>();
  private readonly values: number[] = [];
  private readonly constants = new Map<number, Wire>();
  /** Open addressing. It has room for four times the gates, and 0 marks a free place. */
  private table = new Int32Array(this.gates.length);

  constructor(private readonly limit: number) {
    this.constant(0);
    this.constant(1);
  }

  constant(value: number): Wire {
    if (value < 0) return this.constant(-value) ^ 1;
    let wire = this.constants.get(value);
    if (wire === undefined) {
      wire = this.append(CONSTANT, this.values.push(Math.abs(value)) - 1, 0, 0);
      this.constants.set(value, wire);
    }
    return wire;
  }

  variable(): Wire {
    return this.append(VARIABLE, 0, 0, 0);
  }

  /** The same value under a name of its own, in which to differentiate. It costs no instruction. */
  alias(wire: Wire): Wire {
    return this.append(Opcode.copy, wire & ~1, ZERO, ZERO) | (wire & 1);
  }

  isConstant(wire: Wire): boolean {
    return this.gates[GATE_WORDS * gateOf(wire)] === CONSTANT;
  }

  /** Of a constant. Any other wire gives NaN. */
  valueOf(wire: Wire): number {
    return this.isConstant(wire) ? (wire & 1 ? -1 : 1) * this.values[this.gates[GATE_WORDS * gateOf(wire) + 1]] : NaN;
  }

  add(a: Wire, b: Wire): Wire {
    if (a === ZERO || b === ZERO) return a + b;
    if (this.isConstant(a) && this.isConstant(b)) return this.constant(this.valueOf(a) + this.valueOf(b));
    const first = Math.min(a, b);
    const second = Math.max(a, b);
    return this.gate((a ^ b) & 1 ? Opcode.subtract : Opcode.add, first & ~1, second & ~1, ZERO) ^ (first & 1);
  }

  subtract(a: Wire, b: Wire): Wire {
    return this.add(a, negated(b));
  }

  /** ZERO is an entry that is not there, so its product is ZERO even with a NaN. */
  multiply(a: Wire, b: Wire): Wire {
    return a === ZERO || b === ZERO ? ZERO : this.product(a, b);
  }

  /** a + b·c */
  addProduct(a: Wire, b: Wire, c: Wire): Wire {
    return b === ZERO || c === ZERO ? a : this.add(a, this.product(b, c));
  }

  dot(a: readonly Wire[], b: readonly Wire[]): Wire {
    let sum = ZERO;
    for (let k = 0; k < a.length; k++) sum = this.addProduct(sum, a[k], b[k]);
    return sum;
  }

  sum(terms: readonly Wire[]): Wire {
    return terms.reduce((sum, term) => this.add(sum, term), ZERO);
  }

  divide(a: Wire, b: Wire): Wire {
    if (this.isConstant(a) && this.isConstant(b)) return this.constant(this.valueOf(a) / this.valueOf(b));
    return (b >> 1 === 1 ? a & ~1 : this.gate(Opcode.divide, a & ~1, b & ~1, ZERO)) ^ ((a ^ b) & 1);
  }

  /** An operation of a formula, with the value that it has there. */
  unary(operation: UnaryOperation, a: Wire): Wire {
    if (operation === "negate") return negated(a);
    if (this.isConstant(a)) return this.constant(UNARY[operation](this.valueOf(a)));
    return this.gate(OPCODE_OF[operation], operation === "abs" ? a & ~1 : this.unsigned(a), ZERO, ZERO);
  }

  binary(operation: BinaryOperation, a: Wire, b: Wire): Wire {
    if (operation === "add" || operation === "subtract" || operation === "divide") return this[operation](a, b);
    if (operation === "multiply") return this.product(a, b);
    if (operation === "gate" && this.isConstant(a)) return a === ZERO ? ZERO : this.product(a, b);
    if (operation === "gate" && Number.isFinite(this.valueOf(b))) return this.product(a, b);
    if (this.isConstant(a) && this.isConstant(b))
      return this.constant(BINARY[operation](this.valueOf(a), this.valueOf(b)));
    const exponent = operation === "power" ? this.valueOf(b) : NaN;
    if (Number.isInteger(exponent) && exponent !== 0 && Math.abs(exponent) <= LARGEST_EXPANDED_POWER)
      return exponent > 0 ? this.bySquaring(a, exponent) : this.divide(ONE, this.bySquaring(a, -exponent));
    if (operation === "gate") return this.gate(Opcode.gate, a & ~1, b & ~1, ZERO) ^ ((a ^ b) & 1);
    if (a & b & 1 && (operation === "above" || operation === "atLeast")) return this.binary(operation, b ^ 1, a ^ 1);
    return this.gate(OPCODE_OF[operation], this.unsigned(a), this.unsigned(b), ZERO);
  }

  /** These two are quicker than a formula's `max` and `min`, and pass on a NaN only from a. */
  greater(a: Wire, b: Wire): Wire {
    if (this.valueOf(b) === -Infinity || a === b) return a;
    if (this.isConstant(a) && this.isConstant(b)) return this.valueOf(a) < this.valueOf(b) ? b : a;
    const isTurned = a & 1 && (b & 1 || this.isConstant(b)) ? 1 : 0;
    const [first, second] = isTurned ? [negated(a), negated(b)] : [a, b];
    return (
      this.gate(isTurned ? Opcode.lesser : Opcode.greater, this.unsigned(first), this.unsigned(second), ZERO) ^ isTurned
    );
  }

  lesser(a: Wire, b: Wire): Wire {
    return negated(this.greater(negated(a), negated(b)));
  }

  clamp(a: Wire, lower: Wire, upper: Wire): Wire {
    return lower === upper ? lower : this.lesser(this.greater(a, lower), upper);
  }

  /** max(a, |b·c|) */
  widen(a: Wire, b: Wire, c: Wire = ONE): Wire {
    return b === ZERO ? a : this.gate(Opcode.widen, this.unsigned(a), b & ~1, c & ~1);
  }

  /** a where |b| ≤ c, and otherwise 0 */
  ifWithin(a: Wire, b: Wire, c: Wire): Wire {
    return b === ZERO ? a : this.gate(Opcode.within, this.unsigned(a), b & ~1, this.unsigned(c));
  }

  /** b where a is not 0, and otherwise c */
  select(a: Wire, b: Wire, c: Wire): Wire {
    if (this.isConstant(a) || b === c) return a === ZERO ? c : b;
    if (b & 1 && (c & 1 || c === ZERO)) return this.select(a, negated(b), negated(c)) ^ 1;
    return this.gate(Opcode.select, a & ~1, this.unsigned(b), this.unsigned(c));
  }

  /** The same value, held by a register as it is. */
  unsigned(a: Wire): Wire {
    if (!(a & 1)) return a;
    const at = GATE_WORDS * gateOf(a);
    const { gates } = this;
    if (gates[at] === Opcode.subtract) return this.gate(Opcode.subtract, gates[at + 2], gates[at + 1], ZERO);
    return this.gate(Opcode.negate, a ^ 1, ZERO, ZERO);
  }

  /** The graph does this for an exponent that is written as a number. Here a parameter may be a constant too. */
  private bySquaring(a: Wire, exponent: number): Wire {
    if (exponent === 1) return a;
    const root = this.bySquaring(a, exponent >> 1);
    return this.product(this.product(root, root), exponent % 2 ? a : ONE);
  }

  private product(a: Wire, b: Wire): Wire {
    if (this.isConstant(a) && this.isConstant(b)) return this.constant(this.valueOf(a) * this.valueOf(b));
    const first = Math.min(a, b) & ~1;
    const second = Math.max(a, b) & ~1;
    return (first === ONE ? second : this.gate(Opcode.multiply, first, second, ZERO)) ^ ((a ^ b) & 1);
  }

  private gate(opcode: Opcode, a: Wire, b: Wire, c: Wire): Wire {
    const place = this.placeOf(opcode, a, b, c);
    if (this.table[place] !== 0) return this.table[place];
    this.table[place] = 2 * this.count;
    return this.append(opcode, a, b, c);
  }

  private placeOf(opcode: number, a: Wire, b: Wire, c: Wire): number {
    const { gates, table } = this;
    const hash = Math.imul(Math.imul(Math.imul(a ^ (opcode << 20), 0x9e3779b1) + b, 0x85ebca6b) + c, 0xc2b2ae35);
    for (let place = hash >>> 12; ; place++) {
      place &= table.length - 1;
      const at = GATE_WORDS * gateOf(table[place]);
      if (at === 0 || (gates[at + 1] === a && gates[at + 2] === b && gates[at] === opcode && gates[at + 3] === c))
        return place;
    }
  }

  private append(opcode: number, a: number, b: number, c: number): Wire {
    const { gates } = this;
    const at = GATE_WORDS * this.count++;
    gates[at] = opcode;
    gates[at + 1] = a;
    gates[at + 2] = b;
    gates[at + 3] = c;
    if (this.count > this.limit) throw new TooManyGates();
    if (at + GATE_WORDS === gates.length) this.grow();
    return 2 * (this.count - 1);
  }

  private grow(): void {
    const old = this.gates;
    this.gates = new Int32Array(4 * old.length);
    this.gates.set(old);
    this.table = new Int32Array(this.gates.length);
    for (let at = 0; at < old.length; at += GATE_WORDS)
      if (old[at] >= 0)
        this.table[this.placeOf(old[at], old[at + 1], old[at + 2], old[at + 3])] = (2 * at) / GATE_WORDS;
  }
}
