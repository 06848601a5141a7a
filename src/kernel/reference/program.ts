import { markGreatest, UNARY } from "../../graph/arithmetic.js";
import type { Heap } from "../heap.js";
import { InstructionWord, LANES, Opcode, Operand, UNIFORM } from "../instructions.js";
import type { Address } from "../kernel.js";
import type { MatrixRecord } from "../records.js";
import { product, transposedProduct } from "./linalg/product.js";
import { scale, sum } from "./linalg/vector.js";

function apply(opcode: Opcode, a: number, b: number): number {
  if (opcode === Opcode.add) return a + b;
  if (opcode === Opcode.subtract) return a - b;
  if (opcode === Opcode.multiply) return a * b;
  if (opcode === Opcode.divide) return a / b;
  if (opcode === Opcode.power) return a ** b;
  if (opcode === Opcode.min) return Math.min(a, b);
  if (opcode === Opcode.max) return Math.max(a, b);
  if (opcode === Opcode.atLeast) return a >= b ? 1 : 0;
  if (opcode === Opcode.negate) return -a;
  if (opcode === Opcode.nonnegative) return a < 0 ? NaN : a;
  if (opcode === Opcode.sqrt) return Math.sqrt(a);
  if (opcode === Opcode.abs) return Math.abs(a);
  if (opcode === Opcode.exp) return Math.exp(a);
  if (opcode === Opcode.log) return Math.log(a);
  if (opcode === Opcode.sin) return Math.sin(a);
  if (opcode === Opcode.cos) return Math.cos(a);
  if (opcode === Opcode.tanh) return Math.tanh(a);
  if (opcode === Opcode.gate) return a === 0 ? 0 : a * b;
  if (opcode === Opcode.above) return a > b ? 1 : 0;
  if (opcode === Opcode.equal) return a === b ? 1 : 0;
  if (opcode === Opcode.tan) return Math.tan(a);
  return opcode === Opcode.atan ? Math.atan(a) : UNARY.erf(a);
}

function applyToThree(opcode: Opcode, a: number, b: number, c: number): number {
  if (opcode === Opcode.copy) return a;
  if (opcode < Opcode.addProduct) return apply(opcode, a, b);
  if (opcode === Opcode.addProduct) return a + b * c;
  if (opcode === Opcode.subtractProduct) return a - b * c;
  if (opcode === Opcode.subtractFromProduct) return b * c - a;
  if (opcode === Opcode.greater) return Number.isNaN(b) ? a : Math.max(a, b);
  if (opcode === Opcode.lesser) return Number.isNaN(b) ? a : Math.min(a, b);
  if (opcode === Opcode.widen) return Number.isNaN(b * c) ? a : Math.max(a, Math.abs(b * c));
  if (opcode === Opcode.within) return Math.abs(b) <= c ? a : 0;
  return a !== 0 ? b : c;
}

/** Runs a program of the lanes, whose instructions are an opcode and the registers of a target and three operands. */
export function sweep({ numbers, words }: Heap, program: Address, wordCount: number): void {
  const read = (word: number, lane: number): number => numbers[(words[word] >>> 3) + lane];
  for (let at = program >>> 2, end = at + wordCount; at < end; at += 5) {
    const opcode: Opcode = words[at] % UNIFORM;
    const terms = opcode === Opcode.sumProducts ? words[at + 3] + words[at + 4] : 0;
    for (let lane = 0; lane < LANES; lane++) {
      let value = words[at + 2] === 0 ? 0 : read(at + 2, lane);
      if (terms === 0) value = applyToThree(opcode, value, read(at + 3, lane), read(at + 4, lane));
      for (let k = 0; k < terms; k++)
        value += (k < words[at + 3] ? 1 : -1) * read(at + 5 + 2 * k, lane) * read(at + 6 + 2 * k, lane);
      numbers[(words[at + 1] >>> 3) + lane] = value;
    }
    at += 2 * terms;
  }
}

function gather({ numbers, words }: Heap, length: number, source: Address, indices: Address, target: Address): void {
  for (let k = 0; k < length; k++) numbers[(target >>> 3) + k] = numbers[(source >>> 3) + words[(indices >>> 2) + k]];
}

function locate(operand: number, point: Address, out: Address): Address {
  return (
    operand -
    (operand & Operand.flags) +
    (operand & Operand.inPoint ? point : 0) +
    (operand & Operand.inOutput ? out : 0)
  );
}

export function run(heap: Heap, program: Address, count: number, point: Address, out: Address): void {
  for (let k = 0; k < count; k++) {
    const instruction = program + 4 * k * InstructionWord.words;
    const opcode: Opcode = heap.word(instruction + 4 * InstructionWord.opcode);
    const length = heap.word(instruction + 4 * InstructionWord.length);
    const first = heap.word(instruction + 4 * InstructionWord.left);
    const second = heap.word(instruction + 4 * InstructionWord.right);
    const target = locate(heap.word(instruction + 4 * InstructionWord.target), point, out);
    const left = locate(first, point, out);
    if (opcode > Opcode.callback) {
      const { numbers } = heap;
      const right = locate(second, point, out);
      // A spread operand is read before the loop, since the target may be its own register.
      let a = numbers[left >>> 3];
      let b = numbers[right >>> 3];
      for (let i = 0; i < length; i++) {
        if (!(first & Operand.spread)) a = numbers[(left >>> 3) + i];
        if (!(second & Operand.spread)) b = numbers[(right >>> 3) + i];
        numbers[(target >>> 3) + i] = apply(opcode, a, b);
      }
    } else if (opcode === Opcode.product) product(heap, heap.registered.get(second) as MatrixRecord, left, target);
    else if (opcode === Opcode.transposedProduct)
      transposedProduct(heap, heap.registered.get(second) as MatrixRecord, left, target);
    else if (opcode === Opcode.sum) heap.setNumber(target, sum(heap, length, left));
    else if (opcode === Opcode.copy) scale(heap, length, 1, left, target);
    else if (opcode === Opcode.gather) gather(heap, length, left, second, target);
    else if (opcode === Opcode.argmax) {
      const [values, marks] = [left, target].map((at) => heap.numbers.subarray(at >>> 3, (at >>> 3) + length));
      markGreatest(values, second, marks);
    } else heap.call(second, left, 0, target);
  }
}
