// The interpreter of the lanes. Each instruction works on whole registers, with its loop unrolled.
import { LANES, Opcode } from "../../src/kernel/instructions";
import { addProduct, wordAt } from "../memory";
import { expPair, logPair, raiseLanes, tanhPair } from "./elementary";
import { apply, mapRare } from "./run";

function subtractProduct(sum: v128, left: v128, right: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(left, right));
}

function applyToThree(opcode: Opcode, a: v128, b: v128, c: v128): v128 {
  if (opcode === Opcode.copy) return a;
  if (opcode === Opcode.addProduct) return addProduct(a, b, c);
  if (opcode === Opcode.subtractProduct) return subtractProduct(a, b, c);
  if (opcode === Opcode.subtractFromProduct) return f64x2.sub(f64x2.mul(b, c), a);
  if (opcode === Opcode.greater) return f64x2.pmax(a, b);
  if (opcode === Opcode.lesser) return f64x2.pmin(a, b);
  if (opcode === Opcode.widen) return f64x2.pmax(a, f64x2.abs(f64x2.mul(b, c)));
  if (opcode === Opcode.within) return v128.and(a, f64x2.le(f64x2.abs(b), c));
  if (opcode === Opcode.select) return v128.bitselect(c, b, f64x2.eq(a, f64x2.splat(0)));
  return inline.always(apply(opcode, a, b));
}

/** Inlined with a constant opcode, it loads only the operands that this reads. An offset must be a literal to cost nothing. */
function each(opcode: Opcode, to: usize, a: usize, b: usize, c: usize): void {
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 0), v128.load(b, 0), v128.load(c, 0))), 0);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 16), v128.load(b, 16), v128.load(c, 16))), 16);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 32), v128.load(b, 32), v128.load(c, 32))), 32);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 48), v128.load(b, 48), v128.load(c, 48))), 48);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 64), v128.load(b, 64), v128.load(c, 64))), 64);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 80), v128.load(b, 80), v128.load(c, 80))), 80);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 96), v128.load(b, 96), v128.load(c, 96))), 96);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 112), v128.load(b, 112), v128.load(c, 112))), 112);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 128), v128.load(b, 128), v128.load(c, 128))), 128);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 144), v128.load(b, 144), v128.load(c, 144))), 144);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 160), v128.load(b, 160), v128.load(c, 160))), 160);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 176), v128.load(b, 176), v128.load(c, 176))), 176);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 192), v128.load(b, 192), v128.load(c, 192))), 192);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 208), v128.load(b, 208), v128.load(c, 208))), 208);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 224), v128.load(b, 224), v128.load(c, 224))), 224);
  v128.store(to, inline.always(applyToThree(opcode, v128.load(a, 240), v128.load(b, 240), v128.load(c, 240))), 240);
}

/** to ← a + Σ bc − Σ bc, with the sums in the processor's registers, which hold half the lanes. A term is two words. */
function sumProducts(to: usize, a: usize, terms: usize, subtracted: usize, end: usize): void {
  for (let half: usize = 0; half < usize(8 * LANES); half += 128) {
    let sum0 = v128.load(a + half);
    let sum1 = v128.load(a + half, 16);
    let sum2 = v128.load(a + half, 32);
    let sum3 = v128.load(a + half, 48);
    let sum4 = v128.load(a + half, 64);
    let sum5 = v128.load(a + half, 80);
    let sum6 = v128.load(a + half, 96);
    let sum7 = v128.load(a + half, 112);
    for (let term = terms; term < subtracted; term += 8) {
      const b = wordAt(term, 0) + half;
      const c = wordAt(term, 1) + half;
      sum0 = addProduct(sum0, v128.load(b), v128.load(c));
      sum1 = addProduct(sum1, v128.load(b, 16), v128.load(c, 16));
      sum2 = addProduct(sum2, v128.load(b, 32), v128.load(c, 32));
      sum3 = addProduct(sum3, v128.load(b, 48), v128.load(c, 48));
      sum4 = addProduct(sum4, v128.load(b, 64), v128.load(c, 64));
      sum5 = addProduct(sum5, v128.load(b, 80), v128.load(c, 80));
      sum6 = addProduct(sum6, v128.load(b, 96), v128.load(c, 96));
      sum7 = addProduct(sum7, v128.load(b, 112), v128.load(c, 112));
    }
    for (let term = subtracted; term < end; term += 8) {
      const b = wordAt(term, 0) + half;
      const c = wordAt(term, 1) + half;
      sum0 = subtractProduct(sum0, v128.load(b), v128.load(c));
      sum1 = subtractProduct(sum1, v128.load(b, 16), v128.load(c, 16));
      sum2 = subtractProduct(sum2, v128.load(b, 32), v128.load(c, 32));
      sum3 = subtractProduct(sum3, v128.load(b, 48), v128.load(c, 48));
      sum4 = subtractProduct(sum4, v128.load(b, 64), v128.load(c, 64));
      sum5 = subtractProduct(sum5, v128.load(b, 80), v128.load(c, 80));
      sum6 = subtractProduct(sum6, v128.load(b, 96), v128.load(c, 96));
      sum7 = subtractProduct(sum7, v128.load(b, 112), v128.load(c, 112));
    }
    v128.store(to + half, sum0);
    v128.store(to + half, sum1, 16);
    v128.store(to + half, sum2, 32);
    v128.store(to + half, sum3, 48);
    v128.store(to + half, sum4, 64);
    v128.store(to + half, sum5, 80);
    v128.store(to + half, sum6, 96);
    v128.store(to + half, sum7, 112);
  }
}

export function sweep(program: usize, words: usize): void {
  for (let instruction = program, end = program + 4 * words; instruction < end; instruction += 20) {
    const opcode = i32(wordAt(instruction, 0));
    const target = wordAt(instruction, 1);
    const a = wordAt(instruction, 2);
    const b = wordAt(instruction, 3);
    const c = wordAt(instruction, 4);
    switch (opcode) {
      case Opcode.copy:
        inline.always(each(Opcode.copy, target, a, b, c));
        break;
      case Opcode.negate:
        inline.always(each(Opcode.negate, target, a, b, c));
        break;
      case Opcode.sqrt:
        inline.always(each(Opcode.sqrt, target, a, b, c));
        break;
      case Opcode.abs:
        inline.always(each(Opcode.abs, target, a, b, c));
        break;
      case Opcode.add:
        inline.always(each(Opcode.add, target, a, b, c));
        break;
      case Opcode.subtract:
        inline.always(each(Opcode.subtract, target, a, b, c));
        break;
      case Opcode.multiply:
        inline.always(each(Opcode.multiply, target, a, b, c));
        break;
      case Opcode.divide:
        inline.always(each(Opcode.divide, target, a, b, c));
        break;
      case Opcode.atLeast:
        inline.always(each(Opcode.atLeast, target, a, b, c));
        break;
      case Opcode.above:
        inline.always(each(Opcode.above, target, a, b, c));
        break;
      case Opcode.gate:
        inline.always(each(Opcode.gate, target, a, b, c));
        break;
      case Opcode.addProduct:
        inline.always(each(Opcode.addProduct, target, a, b, c));
        break;
      case Opcode.subtractProduct:
        inline.always(each(Opcode.subtractProduct, target, a, b, c));
        break;
      case Opcode.subtractFromProduct:
        inline.always(each(Opcode.subtractFromProduct, target, a, b, c));
        break;
      case Opcode.greater:
        inline.always(each(Opcode.greater, target, a, b, c));
        break;
      case Opcode.lesser:
        inline.always(each(Opcode.lesser, target, a, b, c));
        break;
      case Opcode.widen:
        inline.always(each(Opcode.widen, target, a, b, c));
        break;
      case Opcode.within:
        inline.always(each(Opcode.within, target, a, b, c));
        break;
      case Opcode.select:
        inline.always(each(Opcode.select, target, a, b, c));
        break;
      case Opcode.power:
        raiseLanes(a, b, target);
        break;
      case Opcode.sumProducts:
        sumProducts(target, a, instruction + 20, instruction + 20 + 8 * b, instruction + 20 + 8 * (b + c));
        instruction += 8 * (b + c);
        break;
      case Opcode.exp:
        for (let at: usize = 0; at < usize(8 * LANES); at += 16)
          v128.store(target + at, inline.always(expPair(v128.load(a + at))));
        break;
      case Opcode.tanh:
        for (let at: usize = 0; at < usize(8 * LANES); at += 16)
          v128.store(target + at, inline.always(tanhPair(v128.load(a + at))));
        break;
      case Opcode.log:
        for (let at: usize = 0; at < usize(8 * LANES); at += 16)
          v128.store(target + at, inline.always(logPair(v128.load(a + at))));
        break;
      default:
        mapRare(opcode, LANES, a, b, 0, target);
    }
  }
}
