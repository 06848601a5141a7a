// The interpreter of the lanes. Each instruction works on whole registers, with its loop unrolled.
import { LANES, Opcode, UNIFORM } from "../../src/kernel/instructions";
import { addProduct, wordAt } from "../memory";
import { expPair, logPair, raiseLanes, tanhPair } from "./elementary";
import { apply, mapRare } from "./run";

/** V8 fetches the mask of `abs` anew at each use. */
const SIZE_BITS = memory.data<i64>([i64.MAX_VALUE]);

function subtractProduct(sum: v128, left: v128, right: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(left, right));
}

function result(opcode: Opcode, a: v128, b: v128, c: v128, mask: v128): v128 {
  if (opcode === Opcode.copy) return a;
  if (opcode === Opcode.addProduct) return addProduct(a, b, c);
  if (opcode === Opcode.subtractProduct) return subtractProduct(a, b, c);
  if (opcode === Opcode.subtractFromProduct) return f64x2.sub(f64x2.mul(b, c), a);
  if (opcode === Opcode.greater) return f64x2.pmax(a, b);
  if (opcode === Opcode.lesser) return f64x2.pmin(a, b);
  if (opcode === Opcode.widen) return f64x2.pmax(a, v128.and(f64x2.mul(b, c), mask));
  if (opcode === Opcode.within) return v128.and(a, f64x2.le(v128.and(b, mask), c));
  if (opcode === Opcode.select) return v128.bitselect(c, b, f64x2.eq(a, f64x2.splat(0)));
  return inline.always(apply(opcode, a, b));
}

function pair(opcode: Opcode, a: v128, b: v128, c: v128, mask: v128): v128 {
  return inline.always(result(opcode, a, b, c, mask));
}

/** Inlined with constants, it is one operation on a register. A load is never optimised away, and an offset is free only as a literal. */
function each(op: Opcode, operands: i32, instruction: usize): void {
  const to = wordAt(instruction, 1);
  const a = wordAt(instruction, 2);
  const b = wordAt(instruction, 3);
  const c = wordAt(instruction, 4);
  // It stands for b where that is a constant, and is otherwise a mask.
  const m = v128.load64_splat(operands === 1 ? b : SIZE_BITS);
  const two = operands > 1;
  const three = operands > 2;
  v128.store(to, pair(op, v128.load(a), two ? v128.load(b) : m, three ? v128.load(c) : m, m));
  v128.store(to, pair(op, v128.load(a, 16), two ? v128.load(b, 16) : m, three ? v128.load(c, 16) : m, m), 16);
  v128.store(to, pair(op, v128.load(a, 32), two ? v128.load(b, 32) : m, three ? v128.load(c, 32) : m, m), 32);
  v128.store(to, pair(op, v128.load(a, 48), two ? v128.load(b, 48) : m, three ? v128.load(c, 48) : m, m), 48);
  v128.store(to, pair(op, v128.load(a, 64), two ? v128.load(b, 64) : m, three ? v128.load(c, 64) : m, m), 64);
  v128.store(to, pair(op, v128.load(a, 80), two ? v128.load(b, 80) : m, three ? v128.load(c, 80) : m, m), 80);
  v128.store(to, pair(op, v128.load(a, 96), two ? v128.load(b, 96) : m, three ? v128.load(c, 96) : m, m), 96);
  v128.store(to, pair(op, v128.load(a, 112), two ? v128.load(b, 112) : m, three ? v128.load(c, 112) : m, m), 112);
  v128.store(to, pair(op, v128.load(a, 128), two ? v128.load(b, 128) : m, three ? v128.load(c, 128) : m, m), 128);
  v128.store(to, pair(op, v128.load(a, 144), two ? v128.load(b, 144) : m, three ? v128.load(c, 144) : m, m), 144);
  v128.store(to, pair(op, v128.load(a, 160), two ? v128.load(b, 160) : m, three ? v128.load(c, 160) : m, m), 160);
  v128.store(to, pair(op, v128.load(a, 176), two ? v128.load(b, 176) : m, three ? v128.load(c, 176) : m, m), 176);
  v128.store(to, pair(op, v128.load(a, 192), two ? v128.load(b, 192) : m, three ? v128.load(c, 192) : m, m), 192);
  v128.store(to, pair(op, v128.load(a, 208), two ? v128.load(b, 208) : m, three ? v128.load(c, 208) : m, m), 208);
  v128.store(to, pair(op, v128.load(a, 224), two ? v128.load(b, 224) : m, three ? v128.load(c, 224) : m, m), 224);
  v128.store(to, pair(op, v128.load(a, 240), two ? v128.load(b, 240) : m, three ? v128.load(c, 240) : m, m), 240);
}

/** to ← a + Σ bc − Σ bc, with four sums in registers. V8 loads first, so more would spill. Returns the bytes of its terms. */
function sumProducts(instruction: usize): usize {
  const to = wordAt(instruction, 1);
  const a = wordAt(instruction, 2);
  const terms = instruction + 20;
  const subtracted = terms + 8 * wordAt(instruction, 3);
  const end = subtracted + 8 * wordAt(instruction, 4);
  for (let at: usize = 0; at < usize(8 * LANES); at += 64) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    if (a !== 0) {
      sum0 = v128.load(a + at);
      sum1 = v128.load(a + at, 16);
      sum2 = v128.load(a + at, 32);
      sum3 = v128.load(a + at, 48);
    }
    for (let term = terms; term < subtracted; term += 8) {
      const b = wordAt(term, 0) + at;
      const c = wordAt(term, 1) + at;
      sum0 = addProduct(sum0, v128.load(b), v128.load(c));
      sum1 = addProduct(sum1, v128.load(b, 16), v128.load(c, 16));
      sum2 = addProduct(sum2, v128.load(b, 32), v128.load(c, 32));
      sum3 = addProduct(sum3, v128.load(b, 48), v128.load(c, 48));
    }
    for (let term = subtracted; term < end; term += 8) {
      const b = wordAt(term, 0) + at;
      const c = wordAt(term, 1) + at;
      sum0 = subtractProduct(sum0, v128.load(b), v128.load(c));
      sum1 = subtractProduct(sum1, v128.load(b, 16), v128.load(c, 16));
      sum2 = subtractProduct(sum2, v128.load(b, 32), v128.load(c, 32));
      sum3 = subtractProduct(sum3, v128.load(b, 48), v128.load(c, 48));
    }
    v128.store(to + at, sum0);
    v128.store(to + at, sum1, 16);
    v128.store(to + at, sum2, 32);
    v128.store(to + at, sum3, 48);
  }
  return end - terms;
}

function elementary(opcode: Opcode, instruction: usize): void {
  const to = wordAt(instruction, 1);
  const a = wordAt(instruction, 2);
  const b = wordAt(instruction, 3);
  const end = usize(8 * LANES);
  if (opcode === Opcode.power) raiseLanes(a, b, to);
  else if (opcode === Opcode.exp)
    for (let at: usize = 0; at < end; at += 16) v128.store(to + at, inline.always(expPair(v128.load(a + at))));
  else if (opcode === Opcode.log)
    for (let at: usize = 0; at < end; at += 16) v128.store(to + at, inline.always(logPair(v128.load(a + at))));
  else if (opcode === Opcode.tanh)
    for (let at: usize = 0; at < end; at += 16) v128.store(to + at, inline.always(tanhPair(v128.load(a + at))));
  else mapRare(opcode, LANES, a, b, 0, to);
}

export function sweep(program: usize, words: usize): void {
  for (let instruction = program, end = program + 4 * words; instruction < end; instruction += 20) {
    const opcode = i32(wordAt(instruction, 0));
    switch (opcode) {
      case Opcode.copy:
        inline.always(each(Opcode.copy, 1, instruction));
        break;
      case Opcode.negate:
        inline.always(each(Opcode.negate, 1, instruction));
        break;
      case Opcode.sqrt:
        inline.always(each(Opcode.sqrt, 1, instruction));
        break;
      case Opcode.abs:
        inline.always(each(Opcode.abs, 1, instruction));
        break;
      case Opcode.add:
        inline.always(each(Opcode.add, 2, instruction));
        break;
      case Opcode.subtract:
        inline.always(each(Opcode.subtract, 2, instruction));
        break;
      case Opcode.multiply:
        inline.always(each(Opcode.multiply, 2, instruction));
        break;
      case Opcode.divide:
        inline.always(each(Opcode.divide, 2, instruction));
        break;
      case Opcode.atLeast:
        inline.always(each(Opcode.atLeast, 2, instruction));
        break;
      case Opcode.above:
        inline.always(each(Opcode.above, 2, instruction));
        break;
      case Opcode.equal:
        inline.always(each(Opcode.equal, 2, instruction));
        break;
      case Opcode.gate:
        inline.always(each(Opcode.gate, 2, instruction));
        break;
      case Opcode.greater:
        inline.always(each(Opcode.greater, 2, instruction));
        break;
      case Opcode.lesser:
        inline.always(each(Opcode.lesser, 2, instruction));
        break;
      case Opcode.addProduct:
        inline.always(each(Opcode.addProduct, 3, instruction));
        break;
      case Opcode.subtractProduct:
        inline.always(each(Opcode.subtractProduct, 3, instruction));
        break;
      case Opcode.subtractFromProduct:
        inline.always(each(Opcode.subtractFromProduct, 3, instruction));
        break;
      case Opcode.widen:
        inline.always(each(Opcode.widen, 3, instruction));
        break;
      case Opcode.within:
        inline.always(each(Opcode.within, 3, instruction));
        break;
      case Opcode.select:
        inline.always(each(Opcode.select, 3, instruction));
        break;
      case Opcode.multiply + UNIFORM:
        inline.always(each(Opcode.multiply, 1, instruction));
        break;
      case Opcode.divide + UNIFORM:
        inline.always(each(Opcode.divide, 1, instruction));
        break;
      case Opcode.above + UNIFORM:
        inline.always(each(Opcode.above, 1, instruction));
        break;
      case Opcode.greater + UNIFORM:
        inline.always(each(Opcode.greater, 1, instruction));
        break;
      case Opcode.sumProducts:
        instruction += sumProducts(instruction);
        break;
      default:
        elementary(opcode, instruction);
    }
  }
}
