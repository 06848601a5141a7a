// The complementarities of a file, without the variables and rows that a modelling system adds to state them.
import { ProblemError } from "../base/error.js";
import type { ExpressionAnalysis } from "./analysis.js";
import { entriesOf, type Names, type NlFile, UNPAIRED } from "./file.js";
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

/**
 * Pyomo writes F(x) ⊥ x as w ⊥ x and w − F(x) = 0, and AMPL with F(x) − w = 0 or another sign. In general the row is
 * a·w + c, and w is free and has one other use, in an equation b·w + g(x) = r. Then F = c + (a/b)(r − g).
 */
function substitute(
  { parts, variables, rows }: NlFile,
  analysis: ExpressionAnalysis,
  uses: readonly number[][],
  paired: ReadonlyMap<number, number>,
  taken: ReadonlySet<number>,
  row: number,
): { auxiliary: Auxiliary; condition: Row } | undefined {
  const own = rows.bodies[row];
  const entries = entriesOf(own);
  if (entries.length !== 1 || !analysis.isConstant(own.expression)) return undefined;
  const column = own.columns[entries[0]];
  const isFree = variables.lower[column] === -Infinity && variables.upper[column] === Infinity;
  if (!isFree || paired.has(column) || analysis.isUsed(parts[column]) || uses[column].length !== 2) return undefined;
  const equation = uses[column][0] === row ? uses[column][1] : uses[column][0];
  if (rows.lower[equation] !== rows.upper[equation] || taken.has(equation)) return undefined;

  const body = rows.bodies[equation];
  const coefficient = body.coefficients.find((value, k) => value !== 0 && body.columns[k] === column) as number;
  const ratio = own.coefficients[entries[0]] / coefficient;
  return {
    auxiliary: { column, row: equation, coefficient },
    condition: { body, factor: -ratio, offset: analysis.constant(own.expression) + ratio * rows.lower[equation] },
  };
}

/** In the order of their variables. `uses` has for each variable the rows in whose linear part it counts. */
export function pairsOf(
  file: NlFile,
  names: Names,
  analysis: ExpressionAnalysis,
  uses: readonly number[][],
): { pairs: PlacedRow[]; auxiliaries: Auxiliary[] } {
  const paired = rowsByPartner(file, names);
  const pairs: PlacedRow[] = [];
  const auxiliaries: Auxiliary[] = [];
  const taken = new Set<number>();
  for (const [column, index] of [...paired].sort(([a], [b]) => a - b)) {
    const { auxiliary, condition } = substitute(file, analysis, uses, paired, taken, index) ?? {};
    if (auxiliary) {
      auxiliaries.push(auxiliary);
      taken.add(auxiliary.row);
    }
    pairs.push({ index, column, ...(condition ?? { body: file.rows.bodies[index], factor: 1, offset: 0 }) });
  }
  return { pairs, auxiliaries };
}
