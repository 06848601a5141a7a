// The instructions of an operator's program. AssemblyScript compiles this file too.

export const enum Opcode {
  copy,
  sum,
  product,
  transposedProduct,
  gather,
  argmax,
  callback,
  negate,
  nonnegative,
  sqrt,
  exp,
  log,
  abs,
  sin,
  cos,
  tanh,
  add,
  subtract,
  multiply,
  divide,
  power,
  min,
  max,
  atLeast,
  above,
  equal,
  gate,
  tan,
  atan,
  erf,
  /** Only the lanes have these: a + bc, a − bc, bc − a, max, min, max(a, |bc|), a if |b| ≤ c, and a ? b : c. */
  addProduct,
  subtractProduct,
  subtractFromProduct,
  greater,
  lesser,
  widen,
  within,
  select,
  /** a + Σ bc − Σ bc. Its b and c count those terms, whose registers follow it, and an a of 0 stands for none. */
  sumProducts,
}

/** Added to `multiply`, `divide`, `above` or `greater` in the lanes, it says that b is a constant, and is loaded once. */
export const UNIFORM = 64;

/** The instances that the lanes hold side by side. More would save little dispatch, and crowd the cache. */
export const LANES = 32;

/** A program is a run of instructions, each on whole vectors. An instruction is these words. */
export const enum InstructionWord {
  opcode,
  length,
  target,
  left,
  /** The second operand, a product's matrix, a gather's indices, the width of an argmax's runs, or a callback. */
  right,
  words,
}

/** An operand is a multiple of 8, with these flags in its low bits. With none, it is a plain address. */
export const enum Operand {
  inPoint = 1,
  inOutput = 2,
  /** One number that stands for every element. */
  spread = 4,
  flags = 7,
}
