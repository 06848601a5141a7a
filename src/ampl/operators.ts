// AMPL's operators by their numbers in a .nl file, with their values and slopes on numbers. Truth is 1 and falsehood 0.

type Slopes = (operands: readonly number[]) => readonly number[];

export interface Operator {
  readonly name: OperatorName;
  /** A "list" is preceded by its length. */
  readonly arity: number | "list";
  readonly value: (operands: readonly number[]) => number;
  /** In each operand, and on a kink from one side. An operator that is constant between its jumps has none. */
  readonly slopes?: Slopes;
}

type Row = readonly [code: number, arity: Operator["arity"], value: Operator["value"], slopes?: Slopes];
type Step = (a: number, b: number) => number | boolean;

const unary = (code: number, value: (a: number) => number | boolean, slope?: (a: number) => number): Row => [
  code,
  1,
  ([a]) => Number(value(a)),
  slope && (([a]) => [slope(a)]),
];
const binary = (code: number, value: Step, slopes?: Slopes): Row => [code, 2, ([a, b]) => Number(value(a, b)), slopes];
const folded = (code: number, first: number, step: Step, slopes?: Slopes): Row => [
  code,
  "list",
  (operands) => operands.reduce((a, b) => Number(step(a, b)), first),
  slopes,
];
const extreme = (code: number, first: number, better: (a: number, b: number) => number): Row =>
  folded(code, first, better, (operands) => {
    const chosen = operands.indexOf(operands.reduce((a, b) => better(a, b)));
    return operands.map((_, k) => Number(k === chosen));
  });

const sign = (a: number): number => (a < 0 ? -1 : 1);
const logistic = (a: number): number => 1 / (1 + Math.exp(-a));
const signpow = (a: number, b: number): number => sign(a) * Math.abs(a) ** b;
/** The slope of aᵇ in b, which tends to 0 with a. */
const timesLog = (power: number, a: number): number => (power === 0 ? 0 : power * Math.log(a));

// biome-ignore format: a row for each operator
const TABLE = {
  add: binary(0, (a, b) => a + b, () => [1, 1]),
  subtract: binary(1, (a, b) => a - b, () => [1, -1]),
  multiply: binary(2, (a, b) => a * b, ([a, b]) => [b, a]),
  divide: binary(3, (a, b) => a / b, ([a, b]) => [1 / b, -a / b / b]),
  mod: binary(4, (a, b) => a % b, ([a, b]) => [1, -Math.trunc(a / b)]),
  power: binary(5, (a, b) => a ** b, ([a, b]) => [b && b * a ** (b - 1), timesLog(a ** b, a)]),
  less: binary(6, (a, b) => Math.max(a - b, 0), ([a, b]) => (a >= b ? [1, -1] : [0, 0])),
  min: extreme(11, Infinity, Math.min),
  max: extreme(12, -Infinity, Math.max),
  floor: unary(13, Math.floor),
  ceil: unary(14, Math.ceil),
  abs: unary(15, Math.abs, sign),
  negate: unary(16, (a) => -a, () => -1),
  or: binary(20, (a, b) => a !== 0 || b !== 0),
  and: binary(21, (a, b) => a !== 0 && b !== 0),
  "<": binary(22, (a, b) => a < b),
  "<=": binary(23, (a, b) => a <= b),
  "==": binary(24, (a, b) => a === b),
  ">=": binary(28, (a, b) => a >= b),
  ">": binary(29, (a, b) => a > b),
  "!=": binary(30, (a, b) => a !== b),
  not: unary(34, (a) => a === 0),
  if: [35, 3, ([test, a, b]) => (test !== 0 ? a : b), ([test]) => (test !== 0 ? [0, 1, 0] : [0, 0, 1])] as Row,
  tanh: unary(37, Math.tanh, (a) => Math.cosh(a) ** -2),
  tan: unary(38, Math.tan, (a) => Math.cos(a) ** -2),
  sqrt: unary(39, Math.sqrt, (a) => 0.5 / Math.sqrt(a)),
  sinh: unary(40, Math.sinh, Math.cosh),
  sin: unary(41, Math.sin, Math.cos),
  log10: unary(42, Math.log10, (a) => Math.LOG10E / a),
  log: unary(43, Math.log, (a) => 1 / a),
  exp: unary(44, Math.exp, Math.exp),
  cosh: unary(45, Math.cosh, Math.sinh),
  cos: unary(46, Math.cos, (a) => -Math.sin(a)),
  atanh: unary(47, Math.atanh, (a) => 1 / (1 - a * a)),
  atan2: binary(48, Math.atan2, ([a, b]) => [b / (a * a + b * b), -a / (a * a + b * b)]),
  atan: unary(49, Math.atan, (a) => 1 / (1 + a * a)),
  asinh: unary(50, Math.asinh, (a) => 1 / Math.hypot(a, 1)),
  asin: unary(51, Math.asin, (a) => 1 / Math.sqrt(1 - a * a)),
  acosh: unary(52, Math.acosh, (a) => 1 / Math.sqrt(a * a - 1)),
  acos: unary(53, Math.acos, (a) => -1 / Math.sqrt(1 - a * a)),
  sum: folded(54, 0, (a, b) => a + b, (operands) => operands.map(() => 1)),
  div: binary(55, (a, b) => Math.trunc(a / b)),
  forall: folded(70, 1, (a, b) => a !== 0 && b !== 0),
  exists: folded(71, 0, (a, b) => a !== 0 || b !== 0),
  logistic: unary(79, logistic, (a) => logistic(a) * logistic(-a)),
  signpow: binary(80, signpow, ([a, b]) => [b && b * Math.abs(a) ** (b - 1), timesLog(signpow(a, b), Math.abs(a))]),
};

export type OperatorName = keyof typeof TABLE;

export const OPERATORS = Object.fromEntries(
  Object.entries(TABLE).map(([name, [, arity, value, slopes]]) => [name, { name, arity, value, slopes }]),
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
