// From a graph to the kernel's instructions. A register is reused as soon as its last reader has run.

import { lookAtClock, tick } from "../base/deadline.js";
import type { CheckedMatrix } from "../base/matrix.js";
import { toCsr } from "../base/matrix.js";
import type { Node, NodeOf } from "../graph/node.js";
import { InstructionWord, Opcode, Operand } from "../kernel/instructions.js";
import type { Address } from "../kernel/kernel.js";
import { COST, productCost } from "./costs.js";
import type { Layout } from "./layout.js";

export interface Code {
  readonly address: Address;
  readonly count: number;
}

export interface Assembly {
  /** What does not depend on the point. It runs once a solve. */
  readonly setup: Code;
  readonly body: Code;
  /** Of one run of the body. */
  readonly cost: number;
}

export const OPCODE_OF = {
  sum: Opcode.sum,
  negate: Opcode.negate,
  nonnegative: Opcode.nonnegative,
  sqrt: Opcode.sqrt,
  exp: Opcode.exp,
  log: Opcode.log,
  abs: Opcode.abs,
  sin: Opcode.sin,
  cos: Opcode.cos,
  tanh: Opcode.tanh,
  tan: Opcode.tan,
  atan: Opcode.atan,
  erf: Opcode.erf,
  add: Opcode.add,
  subtract: Opcode.subtract,
  multiply: Opcode.multiply,
  divide: Opcode.divide,
  power: Opcode.power,
  min: Opcode.min,
  max: Opcode.max,
  atLeast: Opcode.atLeast,
  above: Opcode.above,
  equal: Opcode.equal,
  gate: Opcode.gate,
} as const;

const WORDS = InstructionWord.words;
const TRANSCENDENTAL = new Set<Node["operation"]>(["power", "exp", "log", "sin", "cos", "tanh", "tan", "atan", "erf"]);

/** A long program looks at the clock after each stretch of this estimated cost: some 2 ms. */
const COST_A_LOOK = 2e6;

/** The instructions of one program, and its idle registers by length. */
class Listing {
  /** Outside the JavaScript heap, which millions of instructions would fill. */
  words = new Uint32Array(3 * WORDS);
  count = 0;
  cost = 0;
  costAtLook = 0;
  readonly idle = new Map<number, Address[]>();

  add(opcode: Opcode, length: number, target: number, left: number, right: number): void {
    const at = WORDS * this.count++;
    if (at === this.words.length) {
      const full = this.words;
      this.words = new Uint32Array(4 * at);
      this.words.set(full);
    }
    const { words } = this;
    words[at] = opcode;
    words[at + 1] = length;
    words[at + 2] = target;
    words[at + 3] = left;
    words[at + 4] = right;
  }
}

/** An operand for the coordinates of the output from `start` on. */
export function output(start: number): number {
  return 8 * start + Operand.inOutput;
}

/** A scatter is the product with a sparse matrix of ones. */
function matrixOf({ indices, length }: NodeOf<"scatter">): CheckedMatrix {
  const entries = toCsr(length, (visit) => {
    for (let k = 0; k < indices.length; k++) visit(indices[k], k, 1);
  });
  return { rows: length, columns: indices.length, ...entries };
}

export class Assembler {
  private readonly setup = new Listing();
  private readonly body = new Listing();
  /** By a node's id: how many readers are still to come, and where its value is. */
  private readonly readers: number[];
  private readonly operands: number[];
  private emitted = 0;
  /** The handle of the callback that looks at the clock. */
  private clock?: number;

  /** Each of `roots` is to be passed to `store`, `derive` or `keep` as often as it is listed. */
  constructor(
    private readonly layout: Layout,
    private readonly nodes: readonly Node[],
    roots: readonly Node[],
  ) {
    this.readers = new Array<number>(nodes.length).fill(0);
    this.operands = new Array<number>(nodes.length).fill(0);
    for (const root of roots) this.readers[root.id]++;
    for (let id = nodes.length - 1; id >= 0; id--) {
      if (this.readers[id] > 0) for (const operand of nodes[id].operands) this.readers[operand.id]++;
    }
  }

  /** The instructions of the body so far. */
  get length(): number {
    return this.body.count;
  }

  /** An instruction that belongs to no node. */
  add(opcode: Opcode, length: number, target: number, left: number, right = 0): void {
    this.body.add(opcode, length, target, left, right);
    this.body.cost += COST.instruction + length * (opcode === Opcode.callback ? COST.callbackEntry : COST.entry);
  }

  /** Writes a node's value to `target`, or adds it to what is there. */
  store(node: Node, target: number, adds: boolean): void {
    const isFresh = node.id >= this.emitted && node.varies && node.operands.length > 0 && node.operation !== "join";
    const operand = this.operandOf(node);
    const { words, count } = this.body;
    if (adds) this.add(Opcode.add, node.length, target, target, operand);
    else if (isFresh && this.readers[node.id] === 1) words[WORDS * (count - 1) + InstructionWord.target] = target;
    else this.add(Opcode.copy, node.length, target, operand);
    this.read(node, true);
  }

  /** Has the setup write the value of a constant node to `target`. */
  derive(node: Node, target: Address): void {
    this.setup.add(Opcode.copy, node.length, target, this.operandOf(node), 0);
  }

  /** The address at which a node's value stays after a run. */
  keep(node: Node): Address {
    const operand = this.operandOf(node);
    if (node.operation !== "point") return operand;
    const register = this.layout.arena.reserve(8 * node.length);
    this.add(Opcode.copy, node.length, register, operand);
    return register;
  }

  finish(): Assembly {
    const [setup, body] = [this.setup, this.body].map(({ words, count }) => {
      return { address: this.layout.arena.store(words.subarray(0, WORDS * count)), count };
    });
    return { setup, body, cost: this.body.cost };
  }

  /** Emits every needed node up to this one. Ids are an order of evaluation. */
  private operandOf(node: Node): number {
    for (; this.emitted <= node.id; this.emitted++) {
      if (this.readers[this.emitted] > 0) this.operands[this.emitted] = this.emit(this.nodes[this.emitted]);
    }
    return this.operands[node.id];
  }

  private emit(node: Node): number {
    const { layout } = this;
    tick("indices" in node ? node.indices.length : 0);
    if (node.operation === "point") return 8 * node.start + Operand.inPoint;
    if (node.operation === "data") return layout.vector(node.values);
    if (node.operation === "number") {
      const address = layout.arena.reserve(8);
      layout.arena.heap.setNumber(address, node.value);
      return address;
    }

    const listing = node.varies ? this.body : this.setup;
    if (listing.cost > listing.costAtLook + COST_A_LOOK) {
      listing.costAtLook = listing.cost;
      this.clock ??= layout.arena.register(lookAtClock);
      listing.add(Opcode.callback, 0, 0, 0, this.clock);
    }
    const [first, second = first] = node.operands;
    let target: Address;
    let cost =
      (TRANSCENDENTAL.has(node.operation) ? COST.transcendental : COST.entry) * Math.max(node.length, first.length);
    if (node.operation === "product" || node.operation === "scatter") {
      // What moves entries cannot work in place, so its target is chosen while its operands are still busy.
      target = this.register(listing, node.length);
      this.read(first, node.varies);
      const matrix = node.operation === "product" ? node.matrix : matrixOf(node);
      const opcode = node.operation === "product" && node.transposed ? Opcode.transposedProduct : Opcode.product;
      listing.add(opcode, node.length, target, this.operands[first.id], layout.matrix(matrix).toWord());
      cost = productCost(matrix);
    } else if (node.operation === "gather" || node.operation === "argmax") {
      target = this.register(listing, node.length);
      this.read(first, node.varies);
      const operand = this.operands[first.id];
      if (node.operation === "argmax") listing.add(Opcode.argmax, node.length, target, operand, node.width);
      else listing.add(Opcode.gather, node.length, target, operand, layout.arena.store(node.indices));
    } else if (node.operation === "join") {
      target = this.register(listing, node.length);
      for (const [k, part] of node.operands.entries()) {
        this.read(part, node.varies);
        listing.add(Opcode.copy, part.length, target + 8 * node.starts[k], this.operands[part.id], 0);
      }
      cost += COST.instruction * node.operands.length;
    } else {
      for (const operand of node.operands) this.read(operand, node.varies);
      target = this.register(listing, node.length);
      const length = node.operation === "sum" ? first.length : node.length;
      listing.add(OPCODE_OF[node.operation], length, target, this.spread(first, length), this.spread(second, length));
    }
    listing.cost += COST.instruction + cost;
    return target;
  }

  private spread(node: Node, length: number): number {
    return this.operands[node.id] + (node.length === 1 && length !== 1 ? Operand.spread : 0);
  }

  private register(listing: Listing, length: number): Address {
    return listing.idle.get(length)?.pop() ?? this.layout.arena.reserve(8 * length);
  }

  /** Counts one reader off. What the setup leaves for the body is read at every run, so it is never idle. */
  private read(node: Node, inBody: boolean): void {
    if (node.operands.length === 0 || node.varies !== inBody || --this.readers[node.id] > 0) return;
    const { idle } = inBody ? this.body : this.setup;
    const registers = idle.get(node.length);
    if (registers) registers.push(this.operands[node.id]);
    else idle.set(node.length, [this.operands[node.id]]);
  }
}
