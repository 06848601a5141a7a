// AMPL's operators by their numbers in a .nl file, with their values on numbers. Truth is 1 and falsehood 0.

export interface Operator {
  readonly name: OperatorName;
  /** A "list" is preceded by its length. */
  readonly arity: number | "list";
  readonly value: (operands: readonly number[]) => number;
}

type Row = readonly [code: number, arity: Operator["arity"], value: Operator["value"]];

const unary = (code: number, value: (a: number) => number | boolean): Row => [code, 1, ([a]) => Number(value(a))];
const binary = (code: number, value: (a: number, b: number) => number | boolean): Row => [
  code,
  2,
  ([a, b]) => Number(value(a, b)),
];
const folded = (code: number, first: number, step: (a: number, b: number) => number | boolean): Row => [
  code,
  "list",
  (operands) => operands.reduce((a, b) => Number(step(a, b)), first),
];

const TABLE = {
  add: binary(0, (a, b) => a + b),
  subtract: binary(1, (a, b) => a - b),
  multiply: binary(2, (a, b) => a * b),
  divide: binary(3, (a, b) => a / b),
  mod: binary(4, (a, b) => a % b),
  power: binary(5, (a, b) => a ** b),
  less: binary(6, (a, b) => Math.max(a - b, 0)),
  min: folded(11, Infinity, Math.min),
  max: folded(12, -Infinity, Math.max),
  floor: unary(13, Math.floor),
  ceil: unary(14, Math.ceil),
  abs: unary(15, Math.abs),
  negate: unary(16, (a) => -a),
  or: binary(20, (a, b) => a !== 0 || b !== 0),
  and: binary(21, (a, b) => a !== 0 && b !== 0),
  "<": binary(22, (a, b) => a < b),
  "<=": binary(23, (a, b) => a <= b),
  "==": binary(24, (a, b) => a === b),
  ">=": binary(28, (a, b) => a >= b),
  ">": binary(29, (a, b) => a > b),
  "!=": binary(30, (a, b) => a !== b),
  not: unary(34, (a) => a === 0),
  if: [35, 3, ([condition, a, b]) => (condition !== 0 ? a : b)] as Row,
  tanh: unary(37, Math.tanh),
  tan: unary(38, Math.tan),
  sqrt: unary(39, Math.sqrt),
  sinh: unary(40, Math.sinh),
  sin: unary(41, Math.sin),
  log10: unary(42, Math.log10),
  log: unary(43, Math.log),
  exp: unary(44, Math.exp),
  cosh: unary(45, Math.cosh),
  cos: unary(46, Math.cos),
  atanh: unary(47, Math.atanh),
  atan2: binary(48, Math.atan2),
  atan: unary(49, Math.atan),
  asinh: unary(50, Math.asinh),
  asin: unary(51, Math.asin),
  acosh: unary(52, Math.acosh),
  acos: unary(53, Math.acos),
  sum: folded(54, 0, (a, b) => a + b),
  div: binary(55, (a, b) => Math.trunc(a / b)),
  forall: folded(70, 1, (a, b) => a !== 0 && b !== 0),
  exists: folded(71, 0, (a, b) => a !== 0 || b !== 0),
};

export type OperatorName = keyof typeof TABLE;

export const OPERATORS = Object.fromEntries(
  Object.entries(TABLE).map(([name, [, arity, value]]) => [name, { name, arity, value }]),
) as Readonly<Record<OperatorName, Operator>>;

export const OPERATOR_BY_CODE: ReadonlyMap<number, Operator> = new Map(
  Object.entries(TABLE).map(([name, [code]]) => [code, OPERATORS[name as OperatorName]]),
);

/** It is followed by its slopes and breakpoints, and read as a sum of hinges. */
export const PIECEWISE_LINEAR = 64;

/** Those that round, count or compare strings have no derivative to follow, and are refused by these names. */
export const REFUSED_OPERATORS: Readonly<Record<number, string>> = {
  56: "precision",
  57: "round",
  58: "trunc",
  59: "count",
  60: "numberof",
  61: "numberof",
  62: "atleast",
  63: "atmost",
  65: "if, on strings",
  66: "exactly",
  67: "not atleast",
  68: "not atmost",
  69: "not exactly",
  72: "==>",
  73: "<==>",
  74: "alldiff",
  75: "not alldiff",
};
