// Gaussian elimination on wires. Its order comes from the pattern alone, so every lane takes the same steps, and an
// instance whose pivot is poor only gets a poor step.

import type { Circuit, Wire } from "./circuit.js";
import { negated, ONE, ZERO } from "./circuit.js";

export interface Unknown {
  /** 1, or 0 in the lanes where a bound holds it. Its column is then left out. */
  readonly moves: Wire;
  /** Whether nothing ever holds it, so that its row may as well be that of another such unknown. */
  readonly isFree: boolean;
  /** What is added to its diagonal, which may be small or missing. */
  readonly shift: Wire;
  /** Whether that shift alone will do as a pivot. */
  readonly isSlack: boolean;
}

/** Markowitz's choice: the least fill, on the diagonal if that has an entry, and otherwise among the free. */
function nextPivot(
  matrix: Wire[][],
  rows: number[],
  columns: number[],
  unknowns: readonly Unknown[],
): [number, number] {
  const [inRow, inColumn] = [new Int32Array(matrix.length), new Int32Array(matrix.length)];
  for (const i of rows) {
    for (const j of columns) {
      if (matrix[i][j] === ZERO) continue;
      inRow[i]++;
      inColumn[j]++;
    }
  }
  const worse = matrix.length ** 2 + 1;
  let [row, column, least] = [0, 0, Infinity];
  for (const i of rows) {
    for (const j of columns) {
      if (i !== j && !(unknowns[i].isFree && unknowns[j].isFree)) continue;
      const rank = matrix[i][j] === ZERO && !(i === j && unknowns[i].isSlack) ? 2 : 0;
      const cost = (rank + Number(i !== j)) * worse + inRow[i] * inColumn[j];
      if (cost < least) [row, column, least] = [i, j, cost];
    }
  }
  return [row, column];
}

/** Solves the system whose rows end with the right side. `rests` is what a held unknown's row then leaves unbalanced. */
export function eliminate(
  c: Circuit,
  matrix: Wire[][],
  unknowns: readonly Unknown[],
): { moves: Wire[]; rests: Wire[] } {
  const size = unknowns.length;
  let rows = unknowns.map((_, i) => i);
  let columns = rows;
  const pivots: { row: number; column: number; inverse: Wire; later: number[] }[] = [];
  while (rows.length > 0) {
    const [row, column] = nextPivot(matrix, rows, columns, unknowns);
    rows = rows.filter((i) => i !== row);
    columns = columns.filter((j) => j !== column);
    const source = matrix[row];
    const pivot = c.add(source[column], unknowns[row].shift);
    const { moves } = unknowns[column];
    const inverse = moves === ZERO ? ZERO : c.binary("gate", moves, c.divide(ONE, pivot));
    const later = columns.filter((j) => source[j] !== ZERO);
    pivots.push({ row, column, inverse, later });
    for (const i of rows) {
      const factor = negated(c.multiply(matrix[i][column], inverse));
      if (factor === ZERO) continue;
      for (const j of later) matrix[i][j] = c.addProduct(matrix[i][j], factor, source[j]);
      matrix[i][size] = c.addProduct(matrix[i][size], factor, source[size]);
    }
  }
  const [moves, rests] = [0, 1].map(() => new Array<Wire>(size).fill(ZERO));
  for (const { row, column, inverse, later } of pivots.reverse()) {
    rests[column] = later.reduce((rest, j) => c.addProduct(rest, negated(matrix[row][j]), moves[j]), matrix[row][size]);
    moves[column] = c.multiply(rests[column], inverse);
  }
  return { moves, rests };
}

/** Whether a symmetric matrix, given by its lower triangle, is positive definite in the unknowns that move. */
export function isDefinite(c: Circuit, lower: Wire[][], moves: readonly Wire[]): Wire {
  let holds = ONE;
  for (const [k, row] of lower.entries()) {
    holds = c.multiply(holds, c.select(moves[k], c.binary("above", row[k], ZERO), ONE));
    const inverse = c.binary("gate", moves[k], c.divide(negated(ONE), row[k]));
    for (let i = k + 1; i < lower.length; i++) {
      const factor = c.multiply(lower[i][k], inverse);
      for (let j = k + 1; j <= i; j++) lower[i][j] = c.addProduct(lower[i][j], factor, lower[j][k]);
    }
  }
  return holds;
}
