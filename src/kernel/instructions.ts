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
}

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
