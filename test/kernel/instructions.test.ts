import { describe, expect, it } from "vitest";
import { Opcode, Operand } from "../../src/kernel/instructions.js";
import type { BackendName } from "../../src/problem/options.js";
import { BACKENDS } from "../../src/problem/options.js";
import { expectClose, filled, range, sum } from "../support/arithmetic.js";
import { guarded } from "../support/guarded-arena.js";
import { Seeded } from "../support/seeded.js";

const MEANINGS = {
  negate: (a) => -a,
  sqrt: Math.sqrt,
  exp: Math.exp,
  log: Math.log,
  abs: Math.abs,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  power: Math.pow,
  min: Math.min,
  max: Math.max,
  atLeast: (a, b) => Number(a >= b),
} satisfies Record<string, (a: number, b: number) => number>;
type Name = keyof typeof MEANINGS;
const NAMES = Object.keys(MEANINGS) as Name[];

const SIZES = [
  0,
  5e-324,
  1e-310,
  2 ** -1022,
  1e-200,
  0.5,
  1 - 2 ** -53,
  1,
  1 + 2 ** -52,
  2,
  3,
  699.9,
  709.7,
  745,
  2 ** 53,
  1e200,
  1e305,
  Number.MAX_VALUE,
  Infinity,
];
const SPECIAL = [NaN, ...SIZES, ...SIZES.map((size) => -size)];

/** One instruction, from the point to the output. An operand of one entry spreads. */
function run(
  backend: BackendName,
  opcode: Opcode,
  left: number[],
  right: number[],
  outputs = Math.max(left.length, right.length),
): number[] {
  const length = Math.max(left.length, right.length);
  const flag = (operand: number[]) => (operand.length < length ? Operand.spread : 0);
  return guarded(backend, (arena) => {
    const out = arena.vector(filled(outputs, 7));
    const words = [opcode, length, Operand.inOutput, Operand.inPoint + flag(left), arena.vector(right) + flag(right)];
    arena.kernel.run(arena.store(Uint32Array.from(words)), 1, arena.vector(left), out);
    return arena.read(out, outputs);
  });
}

/** Zeros, infinities and NaN must be met exactly, and all else to `units` in the last place. */
function expectLikeMath(backend: BackendName, name: Name, left: number[], right = left, units = 3): void {
  const misses = run(backend, Opcode[name], left, right).flatMap((actual, i) => {
    const [a, b] = [left[i] ?? left[0], right[i] ?? right[0]];
    const expected = MEANINGS[name](a, b);
    const allowed = units * Math.max(Number.EPSILON * Math.abs(expected), Number.MIN_VALUE);
    const isNear = expected !== 0 && Number.isFinite(expected) && Math.abs(actual - expected) <= allowed;
    return isNear || Object.is(actual, expected) ? [] : [`${name}(${a}, ${b}) = ${actual}, not ${expected}`];
  });
  expect(misses.length, misses.slice(0, 4).join("; ")).toBe(0);
}

describe.each(BACKENDS)("an instruction on %s", (backend) => {
  it.each(NAMES)("computes %s at every length, with either operand spread", (name) => {
    for (const n of [1, 2, 3, 4, 5, 8, 9]) {
      const [left, right] = new Seeded(n).matrix(2, n, 2);
      expectLikeMath(backend, name, left, right);
      expectLikeMath(backend, name, [1.5], right);
      expectLikeMath(backend, name, left, [3]);
    }
  });

  it.each(NAMES)("computes %s of special values, in either lane", (name) => {
    // A pair takes the fast path only if both lanes allow it, so each value stands beside an ordinary one.
    const pairs = SPECIAL.flatMap((a) =>
      SPECIAL.flatMap((b) => [
        [a, b],
        [1.5, 2],
        [1.5, 2],
        [a, b],
      ]),
    );
    expectLikeMath(
      backend,
      name,
      pairs.map(([a]) => a),
      pairs.map(([, b]) => b),
    );
  });

  it("sums and copies", () => {
    for (const n of range(10).map((i) => i + 1)) {
      const values = new Seeded(n).vector(n);
      expectClose(run(backend, Opcode.sum, values, values, 1), [sum(values)], 1e-14);
      expect(run(backend, Opcode.copy, values, values)).toEqual(values);
    }
  });
});

describe("the SIMD elementary functions", () => {
  const random = new Seeded(1);
  const sample = (draw: () => number) => range(10_000).map(draw);
  const nearZero = () => random.pick([1, -1]) * 10 ** random.uniform(-17, -0.1);

  it("give exp from underflow to overflow", () => {
    expectLikeMath(
      "wasm",
      "exp",
      sample(() => random.uniform(-750, 715)),
    );
    expectLikeMath("wasm", "exp", sample(nearZero));
  });

  it("give log over every exponent, and near 1", () => {
    expectLikeMath(
      "wasm",
      "log",
      sample(() => 2 ** random.uniform(-1074, 1024)),
    );
    expectLikeMath(
      "wasm",
      "log",
      sample(() => 1 + nearZero()),
    );
  });

  it("give everyday powers, also of negative bases", () => {
    expectLikeMath(
      "wasm",
      "power",
      sample(() => 10 ** random.uniform(-30, 30)),
      sample(() => random.uniform(-10, 10)),
    );
    expectLikeMath(
      "wasm",
      "power",
      sample(() => random.uniform(-9, 9)),
      sample(() => random.integer(-9, 9)),
    );
  });

  it("give powers with large exponents to thirteen digits", () => {
    // The exponent magnifies the last bit of the logarithm, most where the base is near √2 or √½.
    const bases = sample(() => 1 + nearZero());
    expectLikeMath(
      "wasm",
      "power",
      bases,
      bases.map((base) => random.uniform(-720, 720) / Math.log(base)),
      450,
    );
  });
});
