// Which kind of problem a file holds, and the part that each of its variables and rows plays in it.
import { ProblemError } from "../base/error.js";
import { counted, listed } from "../base/messages.js";
import { type Body, type Limits, type Names, type NlFile, UNPAIRED } from "./file.js";
import { Survey } from "./survey.js";
import type { Row } from "./vectorise.js";

/** A row of the file, by its index there. */
export interface FileRow extends Row {
  readonly index: number;
}

/** A row that serves as the condition of a variable. */
export interface PlacedRow extends FileRow {
  readonly column: number;
}

/** A variable that only stands for the function of a complementarity, and the equation that says so. */
export interface Auxiliary {
  readonly column: number;
  readonly row: number;
  /** Its coefficient in that row. */
  readonly coefficient: number;
}

export interface Roles {
  readonly survey: Survey;
  /** The value of each variable that is no unknown, and NaN for the others. An auxiliary one counts as 0. */
  readonly fixed: Float64Array;
  readonly bounds: Limits;
  /** The unknowns that have no condition: they belong to the objective, or to the equations. */
  readonly free: readonly number[];
  readonly objective?: NlFile["objectives"][number];
  readonly constraints: readonly number[];
  readonly conditions: readonly PlacedRow[];
  readonly equations: readonly FileRow[];
  readonly auxiliaries: readonly Auxiliary[];
}

type Basics = Pick<Roles, "survey" | "fixed" | "constraints">;

const indicesOf = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** The places in a body's linear part whose coefficient counts. */
const entriesOf = ({ coefficients }: Body): number[] => indicesOf(coefficients.length).filter((k) => coefficients[k]);

/** The value of a body that does not vary. */
function constantOf(body: Body, survey: Survey, fixed: Float64Array): number | undefined {
  if (!survey.isConstant(body.expression)) return undefined;
  const linear = entriesOf(body).reduce((sum, k) => sum + body.coefficients[k] * fixed[body.columns[k]], 0);
  return Number.isNaN(linear) ? undefined : linear + survey.constant(body.expression);
}

function refuseCrossed({ lower, upper }: Limits, nameOf: (index: number) => string): void {
  const i = lower.findIndex((bound, k) => bound > upper[k]);
  if (i < 0) return;
  throw new ProblemError(nameOf(i), `found the lower bound ${lower[i]}, expected at most the upper bound ${upper[i]}`);
}

/** The row that complements each variable. */
function rowsByPartner({ rows }: NlFile, names: Names): Map<number, number> {
  const paired = new Map<number, number>();
  for (const [row, column] of rows.partners.entries()) {
    if (column === UNPAIRED) continue;
    const other = paired.get(column);
    if (other !== undefined) {
      const found = `found it complementary to both ${names.row(other)} and ${names.row(row)}`;
      throw new ProblemError(names.variable(column), `${found}, expected one condition`);
    }
    paired.set(column, row);
  }
  return paired;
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

/**
 * Pyomo writes F(x) ⊥ x as w ⊥ x and w − F(x) = 0, and AMPL with F(x) − w = 0 or another sign. In general the row is
 * a·w + c, and w is free and has one other use, in an equation b·w + g(x) = r. Then F = c + (a/b)(r − g).
 */
function substitute(
  { parts, variables, rows }: NlFile,
  survey: Survey,
  uses: readonly number[][],
  paired: ReadonlyMap<number, number>,
  taken: ReadonlySet<number>,
  row: number,
): { auxiliary: Auxiliary; condition: Row } | undefined {
  const own = rows.bodies[row];
  const entries = entriesOf(own);
  if (entries.length !== 1 || !survey.isConstant(own.expression)) return undefined;
  const column = own.columns[entries[0]];
  const isFree = variables.lower[column] === -Infinity && variables.upper[column] === Infinity;
  if (!isFree || paired.has(column) || survey.isUsed(parts[column]) || uses[column].length !== 2) return undefined;
  const equation = uses[column][0] === row ? uses[column][1] : uses[column][0];
  if (rows.lower[equation] !== rows.upper[equation] || taken.has(equation)) return undefined;

  const body = rows.bodies[equation];
  const coefficient = body.coefficients.find((value, k) => value !== 0 && body.columns[k] === column) as number;
  const ratio = own.coefficients[entries[0]] / coefficient;
  return {
    auxiliary: { column, row: equation, coefficient },
    condition: { body, factor: -ratio, offset: survey.constant(own.expression) + ratio * rows.lower[equation] },
  };
}

function checkSquare(free: readonly number[], equations: readonly FileRow[], isMixed: boolean, names: Names): void {
  if (free.length === equations.length) return;
  const kind = isMixed ? "with no complementarity" : "that are not fixed";
  const which = free.length > 0 ? ` (${listed(free.slice(0, 100).map(names.variable))})` : "";
  throw new ProblemError(
    "the system is not square",
    `found ${counted(equations.length, "equation")} for ${counted(free.length, "variable")} ${kind}${which}, expected as many of each, or an objective that is not constant`,
  );
}

/** An inequality on one variable narrows its bounds. Any other has no place in a system. */
function narrow(
  bounds: Limits,
  { rows }: NlFile,
  survey: Survey,
  paired: ReadonlyMap<number, number>,
  row: number,
  names: Names,
): void {
  const body = rows.bodies[row];
  const [k, ...others] = entriesOf(body);
  const column = body.columns[k];
  if (k === undefined || others.length > 0 || !survey.isConstant(body.expression) || paired.has(column)) {
    const expected =
      "an equation or a complementarity: with no objective, or a constant one, the system must be square";
    throw new ProblemError(names.row(row), `found an inequality, expected ${expected}`);
  }
  const ends = [rows.lower[row], rows.upper[row]].map(
    (limit) => (limit - survey.constant(body.expression)) / body.coefficients[k],
  );
  bounds.lower[column] = Math.max(bounds.lower[column], Math.min(...ends));
  bounds.upper[column] = Math.min(bounds.upper[column], Math.max(...ends));
}

/** The roles of the rows that vary, in a problem with no objective. */
function systemRoles(file: NlFile, names: Names, live: readonly number[], basics: Basics): Roles {
  const { variables, rows } = file;
  const { survey } = basics;
  const fixed = basics.fixed.slice();
  const bounds = { lower: variables.lower.slice(), upper: variables.upper.slice() };
  const paired = rowsByPartner(file, names);
  const uses = rowsByColumn(file, live);
  const conditions: PlacedRow[] = [];
  const auxiliaries: Auxiliary[] = [];
  const taken = new Set<number>();
  for (const [column, index] of [...paired].sort(([a], [b]) => a - b)) {
    const { auxiliary, condition } = substitute(file, survey, uses, paired, taken, index) ?? {};
    if (auxiliary) {
      auxiliaries.push(auxiliary);
      taken.add(auxiliary.row);
      fixed[auxiliary.column] = 0;
    }
    // A fixed variable leaves its function free.
    if (!Number.isNaN(fixed[column])) continue;
    conditions.push({ index, column, ...(condition ?? { body: rows.bodies[index], factor: 1, offset: 0 }) });
  }

  const equations: FileRow[] = [];
  for (const index of live) {
    if (rows.partners[index] !== UNPAIRED || taken.has(index)) continue;
    if (rows.lower[index] < rows.upper[index]) narrow(bounds, file, survey, paired, index, names);
    else equations.push({ index, body: rows.bodies[index], factor: 1, offset: -rows.lower[index] });
  }
  refuseCrossed(bounds, names.variable);
  const free = indicesOf(fixed.length).filter((column) => Number.isNaN(fixed[column]) && !paired.has(column));
  checkSquare(free, equations, paired.size > 0, names);
  return { ...basics, fixed, bounds, free, conditions, equations, auxiliaries };
}

export function rolesOf(file: NlFile, names: Names): Roles {
  const { parts, variables, rows } = file;
  refuseCrossed(variables, names.variable);
  refuseCrossed(rows, names.row);
  const fixed = variables.lower.map((bound, column) => (bound === variables.upper[column] ? bound : NaN));
  const isPaired = (row: number): boolean => rows.partners[row] !== UNPAIRED;
  const binding = indicesOf(rows.bodies.length).filter(
    (row) => isPaired(row) || rows.lower[row] > -Infinity || rows.upper[row] < Infinity,
  );
  const [objective] = file.objectives;
  const roots = binding.map((row) => rows.bodies[row].expression);
  const survey = new Survey(parts, fixed, objective ? [...roots, objective.body.expression] : roots);

  // A row that is constant is dropped if it holds. Otherwise it stays a constraint, for the solver to judge.
  const live: number[] = [];
  const broken: number[] = [];
  for (const row of binding) {
    const value = isPaired(row) ? undefined : constantOf(rows.bodies[row], survey, fixed);
    if (value === undefined) live.push(row);
    else if (!(rows.lower[row] <= value && value <= rows.upper[row])) broken.push(row);
  }
  if (!objective || constantOf(objective.body, survey, fixed) !== undefined) {
    return systemRoles(file, names, live, { survey, fixed, constraints: broken });
  }

  const complementary = live.find(isPaired);
  if (complementary !== undefined) {
    const expected = "one or the other: drop the objective, or write its optimality conditions";
    throw new ProblemError(
      names.row(complementary),
      `found complementarity together with an objective, expected ${expected}`,
    );
  }
  const free = indicesOf(fixed.length).filter((column) => Number.isNaN(fixed[column]));
  const constraints = [...live, ...broken];
  return {
    survey,
    fixed,
    bounds: variables,
    free,
    objective,
    constraints,
    conditions: [],
    equations: [],
    auxiliaries: [],
  };
}
