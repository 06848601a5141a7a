// The entries of a Jacobian, from the terms of its graph: as a list, and as a dense matrix.
import {
  type Address,
  add,
  addScaled,
  at,
  callBack,
  clear,
  copy,
  type Int,
  intAt,
  put,
  recordOf,
  run,
  scale,
} from "../algebra.js";
import type { MatrixRecord } from "../records.js";

/** A term is these words. A coefficient's step is 0 if it spreads. */
export const enum TermWord {
  count,
  varies,
  byRow,
  rowStep,
  /** 0 for a term that is only its first coefficient. */
  matrix,
  byColumn,
  columnStep,
  words,
}

/** A strip is entries that lie side by side in a row and evenly spaced in the list, as those of a dense matrix do. */
export const enum StripWord {
  row,
  column,
  length,
  entry,
  entryStep,
  words,
}

/** Multiply-adds between two looks at the clock: about 1 ms. */
const WORK_A_LOOK = 2e6;

export interface JacobianRecord {
  /** The unknowns, and their number together with a formula's extra ones. */
  dimension: Int;
  size: Int;
  /** The entries. Those that meet are summed. */
  count: Int;
  rows: Address;
  columns: Address;
  values: Address;
  terms: Address;
  termCount: Int;
  /** The programs of the coefficients. One that varies reads what the map's own program has left. */
  setup: Address;
  setupCount: Int;
  slopes: Address;
  slopeCount: Int;
  /** If not 0, it writes the entries that follow the terms'. */
  callback: Int;
  /** `size` rows of `dimension`. */
  dense: Address;
  strips: Address;
  stripCount: Int;
  /** If not 0, the sum of this many first strips, which are constant. */
  base: Address;
  baseStrips: Int;
  /** A callback that throws once the time limit has passed. Eliminating the extra unknowns may take `dimension`³. */
  clock: Int;
}

/** An entry that is not finite, such as the slope of √x at 0, counts as 0. A linesearch makes up for it. */
function finiteOrZero(value: number): number {
  return Math.abs(value) < Infinity ? value : 0;
}

function writeMatrixTerm(term: Address, out: Address): void {
  const matrix = recordOf<MatrixRecord>(intAt(term, TermWord.matrix));
  const columns = matrix.columns;
  const data = matrix.data;
  const indices = matrix.indices;
  const indptr = matrix.indptr;
  const byColumn = intAt(term, TermWord.byColumn);
  const step = intAt(term, TermWord.columnStep);
  if (step + intAt(term, TermWord.rowStep) === 0) {
    scale(intAt(term, TermWord.count), finiteOrZero(at(intAt(term, TermWord.byRow), 0) * at(byColumn, 0)), data, out);
    return;
  }
  for (let i = 0, k = 0, rows = matrix.rows; i < rows; i++) {
    const factor = at(intAt(term, TermWord.byRow), i * intAt(term, TermWord.rowStep));
    if (indptr === 0) {
      for (let j = 0; j < columns; j++, k++) put(out, k, finiteOrZero(factor * at(data, k) * at(byColumn, j * step)));
    } else {
      for (const end = intAt(indptr, i + 1); k < end; k++) {
        put(out, k, finiteOrZero(factor * at(data, k) * at(byColumn, intAt(indices, k) * step)));
      }
    }
  }
}

function writeTerms(jacobian: JacobianRecord, varying: Int): Address {
  let out = jacobian.values;
  for (let k = 0; k < jacobian.termCount; k++) {
    const term = jacobian.terms + 4 * k * TermWord.words;
    const count = intAt(term, TermWord.count);
    if (intAt(term, TermWord.varies) === varying) {
      const coefficient = intAt(term, TermWord.byRow);
      const step = intAt(term, TermWord.rowStep);
      if (intAt(term, TermWord.matrix) !== 0) writeMatrixTerm(term, out);
      else for (let i = 0; i < count; i++) put(out, i, finiteOrZero(at(coefficient, i * step)));
    }
    out += 8 * count;
  }
  return out;
}

/** Once for a problem's numbers. */
export function writeConstantEntries(jacobian: JacobianRecord): void {
  run(jacobian.setup, jacobian.setupCount, 0, 0);
  writeTerms(jacobian, 0);
}

/** At the point that was evaluated last. */
export function writeVaryingEntries(jacobian: JacobianRecord, point: Address): void {
  run(jacobian.slopes, jacobian.slopeCount, point, 0);
  const rest = writeTerms(jacobian, 1);
  if (jacobian.callback !== 0) callBack(jacobian.callback, point, 0, rest);
}

/** The strips come in an order in which an extra unknown's row is whole before another takes a multiple of it. */
function addStrips(jacobian: JacobianRecord, from: Int, to: Int, dense: Address): void {
  const n = jacobian.dimension;
  let work = 0.0;
  for (let k = from; k < to; k++) {
    const strip = jacobian.strips + 4 * k * StripWord.words;
    const row = dense + 8 * n * intAt(strip, StripWord.row);
    const column = intAt(strip, StripWord.column);
    const length = intAt(strip, StripWord.length);
    const entries = jacobian.values + 8 * intAt(strip, StripWord.entry);
    const step = intAt(strip, StripWord.entryStep);
    if (column >= n) {
      for (let j = 0; j < length; j++, work += n)
        addScaled(n, at(entries, j * step), dense + 8 * n * (column + j), row);
    } else if (step === 1) addScaled(length, 1, entries, row + 8 * column);
    else for (let j = 0; j < length; j++) add(row, column + j, at(entries, j * step));
    if (work < WORK_A_LOOK) continue;
    work = 0.0;
    callBack(jacobian.clock, 0, 0, 0);
  }
}

/** `isFirst` says that the constant entries are new. */
export function writeDense(jacobian: JacobianRecord, isFirst: boolean): void {
  const length = jacobian.size * jacobian.dimension;
  if (jacobian.base !== 0 && isFirst) {
    clear(length, jacobian.base);
    addStrips(jacobian, 0, jacobian.baseStrips, jacobian.base);
  }
  if (jacobian.base !== 0) copy(length, jacobian.base, jacobian.dense);
  else clear(length, jacobian.dense);
  addStrips(jacobian, jacobian.baseStrips, jacobian.stripCount, jacobian.dense);
}
