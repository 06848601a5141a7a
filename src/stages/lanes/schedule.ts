// A circuit as instructions on registers. Loads and stores are what an instruction costs, so gates that nothing needs go,
// a sum takes in the products and sums that only it reads, and a register is used again as soon as it is free.

import { LANES, Opcode, UNIFORM } from "../../kernel/instructions.js";
import type { Circuit, Wire } from "./circuit.js";
import { CONSTANT, GATE_WORDS, gateOf, ONE, ZERO } from "./circuit.js";

export const REGISTER_BYTES = 8 * LANES;

const HAVE_UNIFORM_FORM = [Opcode.multiply, Opcode.divide, Opcode.above, Opcode.greater];

export class Schedule {
  /** An instruction is its opcode, its target and three operands. Register r stands as −1 − r until it has an address. */
  readonly words: number[] = [];
  /** Each register that holds a constant, and its value. */
  readonly constants = new Map<number, number>();
  registerCount = 0;
  private readonly gates: Int32Array;
  /** For each gate: its readers that are still to come, whether it is part of a later sum, and its register or −1. */
  private readonly reads: Int32Array;
  private readonly isAbsorbed: Uint8Array;
  private readonly registers: Int32Array;
  private readonly free: number[] = [];

  /** The `results`, which have no sign, can be read after each sweep. None is a carried variable. */
  constructor(circuit: Circuit, results: readonly Wire[]) {
    const { count, carried } = circuit;
    const gates = circuit.gates.slice(0, GATE_WORDS * count);
    this.gates = gates;
    this.reads = new Int32Array(count);
    this.isAbsorbed = new Uint8Array(count);
    this.registers = new Int32Array(count).fill(-1);
    for (const wire of [ZERO, ONE, ...results, ...carried.keys(), ...carried.values()]) this.reads[gateOf(wire)]++;
    this.countReads();
    const homes = new Int32Array(count);
    for (const [variable, next] of carried) homes[gateOf(next)] = gateOf(variable);
    for (let gate = 0; gate < count; gate++) {
      if (this.reads[gate] === 0 || gates[GATE_WORDS * gate] >= 0) continue;
      if (gates[GATE_WORDS * gate] === CONSTANT) this.constants.set(this.registerCount, circuit.valueOf(2 * gate));
      this.registers[gate] = this.registerCount++;
    }
    for (let gate = count - 1; gate >= 0; gate--) if (this.reads[gate] > 0) this.absorb(gate);
    for (let gate = 0; gate < count; gate++)
      if (this.reads[gate] > 0 && gates[GATE_WORDS * gate] >= 0 && !this.isAbsorbed[gate]) this.emit(gate, homes[gate]);
    for (const [variable, next] of carried) {
      const target = -1 - this.registerOf(variable);
      const source = -1 - this.registerOf(next);
      if (target !== source) this.words.push(Opcode.copy, target, source, source, source);
    }
  }

  /** −1 for a wire that nothing reads. */
  registerOf(wire: Wire): number {
    return this.registers[gateOf(wire)];
  }

  /** A gate reads the source of an alias. */
  private countReads(): void {
    const { gates, reads } = this;
    for (let gate = reads.length - 1; gate >= 0; gate--) {
      const at = GATE_WORDS * gate;
      for (let k = 1; k < GATE_WORDS && reads[gate] > 0 && gates[at] >= 0; k++) {
        const operand = GATE_WORDS * gateOf(gates[at + k]);
        if (gates[operand] === Opcode.copy) gates[at + k] = gates[operand + 1];
        reads[gateOf(gates[at + k])]++;
      }
    }
  }

  private isConstant(gate: number): boolean {
    return this.gates[GATE_WORDS * gate] === CONSTANT;
  }

  private isSum(gate: number): boolean {
    const opcode = this.gates[GATE_WORDS * gate];
    return opcode === Opcode.add || opcode === Opcode.subtract;
  }

  private isLoneProduct(gate: number): boolean {
    return this.reads[gate] === 1 && this.gates[GATE_WORDS * gate] === Opcode.multiply;
  }

  /** A sum takes in its products, and then a sum that has a product of its own. */
  private absorb(gate: number): void {
    if (!this.isSum(gate)) return;
    const a = this.operand(gate, 1);
    const b = this.operand(gate, 2);
    if (!this.isLoneProduct(a) && !this.isLoneProduct(b)) return;
    this.isAbsorbed[a] = Number(this.leadsToProduct(a));
    this.isAbsorbed[b] = Number(this.leadsToProduct(b));
  }

  private leadsToProduct(gate: number): boolean {
    if (this.reads[gate] !== 1 || !this.isSum(gate)) return this.isLoneProduct(gate);
    return this.isLoneProduct(this.operand(gate, 1)) || this.isLoneProduct(this.operand(gate, 2));
  }

  private operand(gate: number, place: number): number {
    return gateOf(this.gates[GATE_WORDS * gate + place]);
  }

  /** The word for a gate's register, which is free after its last reader. */
  private read(gate: number): number {
    if (--this.reads[gate] === 0 && this.gates[GATE_WORDS * gate] >= 0) this.free.push(this.registers[gate]);
    return -1 - this.registers[gate];
  }

  /** A variable's next value goes straight to that variable's register, its `home`, if the present one is needed no more. */
  private emit(gate: number, home: number): void {
    const { words, registers } = this;
    const first = words.length;
    const a = this.operand(gate, 1);
    const b = this.operand(gate, 2);
    if (this.isAbsorbed[a] || this.isAbsorbed[b]) this.emitSum(gate);
    else {
      const opcode = this.gates[GATE_WORDS * gate];
      const right = opcode === Opcode.multiply && this.isConstant(a) ? a : b;
      const left = a + b - right;
      const flag = this.isConstant(right) && HAVE_UNIFORM_FORM.includes(opcode) ? UNIFORM : 0;
      words.push(opcode + flag, 0, this.read(left), this.read(right), this.read(this.operand(gate, 3)));
    }
    registers[gate] = home > 0 && this.reads[home] === 1 ? registers[home] : (this.free.pop() ?? this.registerCount++);
    words[first + 1] = -1 - registers[gate];
  }

  private emitSum(root: number): void {
    const terms: [number[], number[]] = [[], []];
    const zero = -1 - this.registerOf(ZERO);
    const one = -1 - this.registerOf(ONE);
    let rest = zero;
    let restSign = 0;
    for (let gate = root, sign = 0; gate >= 0; ) {
      const sum = gate;
      const sumSign = sign;
      gate = -1;
      for (let place = 1; place <= 2; place++) {
        const part = this.operand(sum, place);
        const partSign = sumSign ^ Number(place === 2 && this.gates[GATE_WORDS * sum] === Opcode.subtract);
        if (!this.isAbsorbed[part]) {
          rest = this.read(part);
          restSign = partSign;
        } else if (this.isSum(part)) {
          gate = part;
          sign = partSign;
        } else terms[partSign].push(this.read(this.operand(part, 1)), this.read(this.operand(part, 2)));
      }
    }
    const [added, subtracted] = terms;
    if (added.length + subtracted.length === 2 && restSign + subtracted.length < 3) {
      const opcode = restSign ? Opcode.subtractFromProduct : added.length ? Opcode.addProduct : Opcode.subtractProduct;
      this.words.push(opcode, 0, rest, ...added, ...subtracted);
      return;
    }
    if (restSign) subtracted.push(rest, one);
    this.words.push(
      Opcode.sumProducts,
      0,
      restSign || rest === zero ? 0 : rest,
      added.length / 2,
      subtracted.length / 2,
    );
    for (const list of terms) for (const word of list) this.words.push(word);
  }
}
