// Which kind of problem a file holds, and the part that each of its variables and rows plays in it.
import { ProblemError } from "../base/error.js";
import { ExpressionAnalysis } from "./analysis.js";
import {
  type Body,
  entriesOf,
  type Limits,
  type Names,
  type NlFile,
  type Objective,
  startOf,
  UNPAIRED,
} from "./file.js";
import { type Auxiliary, type FileRow, type PlacedRow, pairsOf } from "./pairs.js";

/**
 * The free unknowns belong to the `equations`, if there are any. Otherwise they belong to the objective, which is 0 if the
 * file has none. The `constraints` push on those of the objective alone, so they never change what a condition says.
 */
export interface Roles {
  readonly analysis: ExpressionAnalysis;
  /** The value of each variable that is no unknown, and NaN for the others. An auxiliary one counts as 0. */
  readonly fixed: Float64Array;
  readonly bounds: Limits;
  /** The unknowns that have no condition. */
  readonly free: readonly number[];
  /** One that is not constant. */
  readonly objective?: Objective;
  readonly constraints: readonly number[];
  readonly conditions: readonly PlacedRow[];
  /** As many as `free`, or none. */
  readonly equations: readonly FileRow[];
  readonly auxiliaries: readonly Auxiliary[];
}

const indicesOf = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** The value of a body that does not vary. */
function constantOf(body: Body, analysis: ExpressionAnalysis, fixed: Float64Array): number | undefined {
  if (!analysis.isConstant(body.expression)) return undefined;
  const linear = entriesOf(body).reduce((sum, k) => sum + body.coefficients[k] * fixed[body.columns[k]], 0);
  return Number.isNaN(linear) ? undefined : linear + analysis.constant(body.expression);
}

/** For each variable, the rows in whose linear part it counts. */
function rowsByColumn({ variables, rows }: NlFile, live: readonly number[]): number[][] {
  const lists = Array.from(variables.start, (): number[] => []);
  for (const row of live) {
    const body = rows.bodies[row];
    for (const k of entriesOf(body)) lists[body.columns[k]].push(row);
  }
  return lists;
}

/** A variable that nothing uses keeps its start. */
function fixUnused(file: NlFile, bodies: readonly Body[], analysis: ExpressionAnalysis, fixed: Float64Array): void {
  const isUsed = new Uint8Array(fixed.length);
  for (const body of bodies) for (const k of entriesOf(body)) isUsed[body.columns[k]] = 1;
  for (const column of file.rows.partners) if (column !== UNPAIRED) isUsed[column] = 1;
  for (const [column, start] of startOf(file).entries()) {
    if (!isUsed[column] && !analysis.isUsed(file.parts[column])) fixed[column] = start;
  }
}

/** Makes an inequality on one free unknown a part of its bounds, if that leaves it room, and says whether it did. */
function narrow(
  bounds: Limits,
  { rows }: NlFile,
  analysis: ExpressionAnalysis,
  free: ReadonlySet<number>,
  row: number,
): boolean {
  const body = rows.bodies[row];
  const [k, ...others] = entriesOf(body);
  const column = body.columns[k];
  const isBound = free.has(column) && others.length === 0 && analysis.isConstant(body.expression);
  if (!isBound || rows.lower[row] === rows.upper[row]) return false;
  const ends = [rows.lower[row], rows.upper[row]].map(
    (limit) => (limit - analysis.constant(body.expression)) / body.coefficients[k],
  );
  const lower = Math.max(bounds.lower[column], Math.min(...ends));
  const upper = Math.min(bounds.upper[column], Math.max(...ends));
  if (lower > upper) return false;
  [bounds.lower[column], bounds.upper[column]] = [lower, upper];
  return true;
}

/**
 * As many equations as there are free unknowns, and by choice those that are linear in one, as a definition is. The others
 * hold as constraints. Such is the market of a numeraire, which Pyomo keeps as an equation when its price is fixed.
 */
function withoutSurplus({ rows: { bodies } }: NlFile, equations: number[], free: ReadonlySet<number>): number[] {
  if (equations.length === free.size) return equations;
  const defines = (row: number): boolean => entriesOf(bodies[row]).some((k) => free.has(bodies[row].columns[k]));
  return [...equations.filter(defines), ...equations.filter((row) => !defines(row))].slice(0, free.size);
}

/** The roles in a file with no objective, given those that it would have in a program. */
function systemRoles(file: NlFile, names: Names, live: readonly number[], program: Roles): Roles {
  const { variables, rows } = file;
  const { analysis } = program;
  const { pairs, auxiliaries } = pairsOf(file, names, analysis, rowsByColumn(file, live));
  const fixed = program.fixed.slice();
  for (const { column } of auxiliaries) fixed[column] = 0;
  // A fixed variable leaves its function free.
  const conditions = pairs.filter(({ column }) => Number.isNaN(fixed[column]));
  const free = new Set(program.free.filter((column) => Number.isNaN(fixed[column])));
  for (const { column } of conditions) free.delete(column);
  const spent = new Set([...pairs.map(({ index }) => index), ...auxiliaries.map(({ row }) => row)]);
  const unspent = (row: number): boolean => !spent.has(row);
  const roles = { ...program, fixed, free: [...free], conditions, auxiliaries };

  const stated = live.filter((row) => unspent(row) && rows.lower[row] === rows.upper[row]);
  if (stated.length < free.size) return { ...roles, constraints: program.constraints.filter(unspent) };
  const equations = withoutSurplus(file, stated, free);
  for (const row of equations) spent.add(row);
  const bounds = { lower: variables.lower.slice(), upper: variables.upper.slice() };
  for (const row of live) if (unspent(row) && narrow(bounds, file, analysis, free, row)) spent.add(row);
  if (pairs.length === 0 && live.some(unspent)) return program;
  return {
    ...roles,
    bounds,
    constraints: program.constraints.filter(unspent),
    equations: equations.map((index) => ({ index, body: rows.bodies[index], factor: 1, offset: -rows.lower[index] })),
  };
}

export function rolesOf(file: NlFile, names: Names, objective?: Objective): Roles {
  const { parts, variables, rows } = file;
  const fixed = variables.lower.map((bound, column) => (bound === variables.upper[column] ? bound : NaN));
  const isPaired = (row: number): boolean => rows.partners[row] !== UNPAIRED;
  const binding = indicesOf(rows.bodies.length).filter(
    (row) => isPaired(row) || rows.lower[row] > -Infinity || rows.upper[row] < Infinity,
  );
  const bodies = [...binding.map((row) => rows.bodies[row]), ...(objective ? [objective.body] : [])];
  const roots = bodies.map(({ expression }) => expression);
  const analysis = new ExpressionAnalysis(parts, fixed, roots);
  fixUnused(file, bodies, analysis, fixed);

  // A row that is constant is dropped if it holds. Otherwise it stays a constraint, for the solver to judge.
  const live: number[] = [];
  const broken: number[] = [];
  for (const row of binding) {
    const value = isPaired(row) ? undefined : constantOf(rows.bodies[row], analysis, fixed);
    if (value === undefined) live.push(row);
    else if (!(rows.lower[row] <= value && value <= rows.upper[row])) broken.push(row);
  }
  const program: Roles = {
    analysis,
    fixed,
    bounds: variables,
    free: indicesOf(fixed.length).filter((column) => Number.isNaN(fixed[column])),
    constraints: [...live, ...broken],
    conditions: [],
    equations: [],
    auxiliaries: [],
  };
  if (!objective || constantOf(objective.body, analysis, fixed) !== undefined) {
    return systemRoles(file, names, live, program);
  }
  const complementary = live.find(isPaired);
  if (complementary === undefined) return { ...program, objective };
  const expected = "one or the other: drop the objective with objno=0, or write its optimality conditions";
  throw new ProblemError(
    names.row(complementary),
    `found complementarity together with an objective, expected ${expected}`,
  );
}
