// The interpreter of an operator's program. An instruction works on whole vectors, so dispatch costs little.
import { InstructionWord, Opcode, Operand } from "../../src/kernel/instructions";
import type { MatrixRecord } from "../../src/kernel/records";
import { atan, callBack, cos, exp, sin, tan, tanh } from "../host";
import { product, transposedProduct } from "../linalg/product";
import { scale, sum } from "../linalg/vector";
import { wordAt, writePair } from "../memory";
import { expPair, logPair, powerPair } from "./elementary";

export function apply(opcode: Opcode, a: v128, b: v128): v128 {
  if (opcode === Opcode.add) return f64x2.add(a, b);
  if (opcode === Opcode.subtract) return f64x2.sub(a, b);
  if (opcode === Opcode.multiply) return f64x2.mul(a, b);
  if (opcode === Opcode.divide) return f64x2.div(a, b);
  if (opcode === Opcode.min) return f64x2.min(a, b);
  if (opcode === Opcode.max) return f64x2.max(a, b);
  if (opcode === Opcode.atLeast) return v128.and(f64x2.ge(a, b), f64x2.splat(1));
  if (opcode === Opcode.negate) return f64x2.neg(a);
  if (opcode === Opcode.nonnegative) return v128.or(a, f64x2.lt(a, f64x2.splat(0)));
  if (opcode === Opcode.sqrt) return f64x2.sqrt(a);
  if (opcode === Opcode.abs) return f64x2.abs(a);
  if (opcode === Opcode.exp) return expPair(a);
  if (opcode === Opcode.log) return logPair(a);
  if (opcode === Opcode.gate) return v128.andnot(f64x2.mul(a, b), f64x2.eq(a, f64x2.splat(0)));
  if (opcode === Opcode.above) return v128.and(f64x2.gt(a, b), f64x2.splat(1));
  if (opcode === Opcode.equal) return v128.and(f64x2.eq(a, b), f64x2.splat(1));
  return f64x2(applyToOne(opcode, f64x2.extract_lane(a, 0)), applyToOne(opcode, f64x2.extract_lane(a, 1)));
}

function applyToOne(opcode: Opcode, a: f64): f64 {
  if (opcode === Opcode.sin) return sin(a);
  if (opcode === Opcode.cos) return cos(a);
  if (opcode === Opcode.tanh) return tanh(a);
  if (opcode === Opcode.tan) return tan(a);
  return opcode === Opcode.atan ? atan(a) : erf(a);
}

/** erf x = (2/√π) e^(−x²) Σ 2ᵏ x²ᵏ⁺¹ / (1·3⋯(2k + 1)), which from 6 on rounds to 1. */
function erf(x: f64): f64 {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  const square = x * x;
  let total = x;
  for (let term = x, odd = 3.0; Math.abs(term) > 1e-17 * Math.abs(total); odd += 2) {
    term *= (2 * square) / odd;
    total += term;
  }
  return Math.max(-1, Math.min(1, (2 / Math.sqrt(Math.PI)) * exp(-square) * total));
}

function gather(length: usize, source: usize, indices: usize, target: usize): void {
  for (let k: usize = 0; k < length; k++) store<f64>(target + (k << 3), load<f64>(source + (wordAt(indices, k) << 3)));
}

function markGreatest(length: usize, source: usize, width: usize, target: usize): void {
  for (let first: usize = 0; first < length << 3; first += width << 3) {
    const end = first + (width << 3);
    let best = first;
    for (let at = first; at < end; at += 8) if (load<f64>(source + at) > load<f64>(source + best)) best = at;
    for (let at = first; at < end; at += 8) {
      const entry = load<f64>(source + at);
      store<f64>(target + at, abs(entry) >= 0 ? f64(at === best) : NaN);
    }
  }
}

/** Inlined with a constant opcode, this is a loop with one operation in it. `spread` has a bit for each operand. */
function map(opcode: Opcode, length: usize, left: usize, right: usize, spread: usize, target: usize): void {
  const end = (length & ~1) << 3;
  // A spread operand is read before the loop, since the target may be its own register.
  let a = v128.load64_splat(left);
  let b = v128.load64_splat(right);
  for (let at: usize = 0; at < end; at += 16) {
    if (!(spread & 1)) a = v128.load(left + at);
    if (!(spread & 2)) b = v128.load(right + at);
    v128.store(target + at, inline.always(apply(opcode, a, b)));
  }
  if (length & 1) {
    if (!(spread & 1)) a = v128.load64_splat(left + end);
    if (!(spread & 2)) b = v128.load64_splat(right + end);
    v128.store64_lane(target + end, inline.always(apply(opcode, a, b)), 0);
  }
}

export function mapRare(opcode: Opcode, length: usize, left: usize, right: usize, spread: usize, target: usize): void {
  inline.always(map(opcode, length, left, right, spread, target));
}

/** The last pair of an odd length repeats its one entry, so that the long body stands once. */
function raise(length: usize, left: usize, right: usize, spread: usize, target: usize): void {
  let a = v128.load64_splat(left);
  let b = v128.load64_splat(right);
  for (let at: usize = 0, end = length << 3; at < end; at += 16) {
    if (!(spread & 1)) a = at + 8 < end ? v128.load(left + at) : v128.load64_splat(left + at);
    if (!(spread & 2)) b = at + 8 < end ? v128.load(right + at) : v128.load64_splat(right + at);
    writePair(target, at, end, inline.always(powerPair(a, b)));
  }
}

function locate(operand: usize, point: usize, out: usize): usize {
  if (!(operand & (Operand.inPoint | Operand.inOutput))) return operand & ~Operand.flags;
  return (operand & ~Operand.flags) + (operand & Operand.inPoint ? point : out);
}

export function run(program: usize, count: usize, point: usize, out: usize): void {
  const end = program + count * 4 * InstructionWord.words;
  for (let instruction = program; instruction < end; instruction += 4 * InstructionWord.words) {
    const opcode = i32(wordAt(instruction, InstructionWord.opcode));
    const length = wordAt(instruction, InstructionWord.length);
    const first = wordAt(instruction, InstructionWord.left);
    const second = wordAt(instruction, InstructionWord.right);
    const target = locate(wordAt(instruction, InstructionWord.target), point, out);
    const left = locate(first, point, out);
    if (opcode > Opcode.callback) {
      const spread: usize = (first & Operand.spread ? 1 : 0) | (second & Operand.spread ? 2 : 0);
      const right = locate(second, point, out);
      if (opcode === Opcode.multiply) inline.always(map(Opcode.multiply, length, left, right, spread, target));
      else if (opcode === Opcode.add) inline.always(map(Opcode.add, length, left, right, spread, target));
      else if (opcode === Opcode.divide) inline.always(map(Opcode.divide, length, left, right, spread, target));
      else if (opcode === Opcode.subtract) inline.always(map(Opcode.subtract, length, left, right, spread, target));
      else if (opcode === Opcode.negate) inline.always(map(Opcode.negate, length, left, right, spread, target));
      else if (opcode === Opcode.power) raise(length, left, right, spread, target);
      else mapRare(opcode, length, left, right, spread, target);
    } else if (opcode === Opcode.product) product(changetype<MatrixRecord>(second), left, target);
    else if (opcode === Opcode.transposedProduct) transposedProduct(changetype<MatrixRecord>(second), left, target);
    else if (opcode === Opcode.sum) store<f64>(target, sum(length, left));
    else if (opcode === Opcode.copy) scale(length, 1, left, target);
    else if (opcode === Opcode.gather) gather(length, left, second, target);
    else if (opcode === Opcode.argmax) markGreatest(length, left, second, target);
    else callBack(second, left, 0, target);
  }
}
