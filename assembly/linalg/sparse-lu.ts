// Multifrontal LU (Duff and Reid 1983) in a fixed order. Each front is a small dense matrix: it gathers its own entries
// and its children's updates, eliminates its pivots, and passes the Schur complement to its parent on a stack.
import { OVERHANG, SparseField } from "../../src/kernel/records";
import { isPast } from "../host";
import { word, wordAt } from "../memory";
import { eliminate } from "./dense-lu";
import { clear, dot, scale } from "./vector";

function countOf(starts: usize, front: usize): usize {
  return wordAt(starts, front + 1) - wordAt(starts, front);
}

function addTo(entry: usize, amount: f64): void {
  store<f64>(entry, load<f64>(entry) + amount);
}

/** Adds a child's square update into the rows and columns `places` of its parent. */
function extendAdd(size: usize, update: usize, places: usize, parent: usize, stride: usize): void {
  let source = update;
  for (let i: usize = 0; i < size; i++) {
    const row = parent + wordAt(places, i) * stride;
    for (let j: usize = 0; j < size; j++, source += 8) addTo(row + (wordAt(places, j) << 3), load<f64>(source));
  }
}

/** Copies a block of a front out, row after row. Returns where the copy ends. */
function pack(rows: usize, columns: usize, block: usize, stride: usize, out: usize): usize {
  for (let i: usize = 0; i < rows; i++) {
    inline.always(scale(columns, 1, block + i * stride, out + ((i * columns) << 3)));
  }
  return out + ((rows * columns) << 3);
}

export function factorSparse(record: usize, deadline: f64): bool {
  const boundaryStart = word(record, SparseField.boundaryStart);
  const entryStart = word(record, SparseField.entryStart);
  const entryPlace = word(record, SparseField.entryPlace);
  const entries = word(record, SparseField.entries);
  const matrix = word(record, SparseField.front);
  let factors = word(record, SparseField.factors);
  let stack = word(record, SparseField.stack);
  let waiting = word(record, SparseField.waiting);
  for (let front: usize = 0; front < word(record, SparseField.frontCount); front++) {
    const pivots = countOf(word(record, SparseField.pivotStart), front);
    const rest = countOf(boundaryStart, front);
    const size = pivots + rest;
    const stride = (size + OVERHANG) << 3;

    clear((size + OVERHANG) * (size + OVERHANG), matrix);
    for (let k = wordAt(entryStart, front), end = wordAt(entryStart, front + 1); k < end; k++) {
      addTo(matrix + (wordAt(entryPlace, k) << 3), load<f64>(entries + (k << 3)));
    }
    for (let children = wordAt(word(record, SparseField.childCount), front); children > 0; children--) {
      waiting -= 4;
      const child: usize = load<u32>(waiting);
      const childRest = countOf(boundaryStart, child);
      stack -= (childRest * childRest) << 3;
      extendAdd(
        childRest,
        stack,
        word(record, SparseField.inParent) + (wordAt(boundaryStart, child) << 2),
        matrix,
        stride,
      );
    }

    if (!eliminate(size, pivots, matrix, 0, deadline) || ((front & 1023) === 1023 && isPast(deadline))) return false;

    const below = matrix + pivots * stride;
    factors = pack(rest, pivots, below, stride, pack(pivots, size, matrix, stride, factors));
    stack = pack(rest, rest, below + (pivots << 3), stride, stack);
    store<u32>(waiting, front);
    waiting += 4;
  }
  return true;
}

export function solveSparse(record: usize, vector: usize): void {
  const frontCount = word(record, SparseField.frontCount);
  const pivotStart = word(record, SparseField.pivotStart);
  const boundaryStart = word(record, SparseField.boundaryStart);
  const gathered = word(record, SparseField.front);
  let factors = word(record, SparseField.factors);

  for (let front: usize = 0; front < frontCount; front++) {
    const pivots = countOf(pivotStart, front);
    const rest = countOf(boundaryStart, front);
    const own = vector + (wordAt(pivotStart, front) << 3);
    const boundary = word(record, SparseField.boundary) + (wordAt(boundaryStart, front) << 2);
    for (let k: usize = 0; k < pivots; k++, factors += (pivots + rest) << 3) {
      addTo(own + (k << 3), -inline.always(dot(k, factors, own)));
    }
    for (let i: usize = 0; i < rest; i++, factors += pivots << 3) {
      addTo(vector + (wordAt(boundary, i) << 3), -inline.always(dot(pivots, factors, own)));
    }
  }

  for (let front = frontCount; front-- > 0; ) {
    const pivots = countOf(pivotStart, front);
    const rest = countOf(boundaryStart, front);
    const size = pivots + rest;
    const own = vector + (wordAt(pivotStart, front) << 3);
    const boundary = word(record, SparseField.boundary) + (wordAt(boundaryStart, front) << 2);
    for (let i: usize = 0; i < rest; i++) {
      store<f64>(gathered + ((pivots + i) << 3), load<f64>(vector + (wordAt(boundary, i) << 3)));
    }
    factors -= (rest * pivots) << 3;
    for (let k = pivots; k-- > 0; ) {
      factors -= size << 3;
      const at = k << 3;
      const known = inline.always(dot(size - k - 1, factors + at + 8, gathered + at + 8));
      const solved = (load<f64>(own + at) - known) / load<f64>(factors + at);
      store<f64>(own + at, solved);
      store<f64>(gathered + at, solved);
    }
  }
}
