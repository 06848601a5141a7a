// A multifrontal LU in an order that is fixed once. A monotone matrix plus ρI has one under any symmetric ordering.

import { COST } from "../inequality/costs.js";
import type { Inequality } from "../inequality/inequality.js";
import type { Region } from "../kernel/arena.js";
import type { Address } from "../kernel/kernel.js";
import { OVERHANG, SparseField } from "../kernel/records.js";
import type { Analysis } from "../sparse/analysis.js";
import type { Factorisation } from "./factorisation.js";
import type { Triplets } from "./triplets.js";

/** What an entry of the factors costs to store and to solve with, in multiply-adds of the factorisation. */
const WORK_PER_ENTRY = 40;

/** The room that the largest front and the stack of updates need. */
function workspaceOf({ pivotStart, boundaryStart, childCount }: Analysis): { front: number; stack: number } {
  const waiting: number[] = [];
  let front = 0;
  let stack = 0;
  let height = 0;
  for (let f = 0; f < childCount.length; f++) {
    const rest = boundaryStart[f + 1] - boundaryStart[f];
    front = Math.max(front, (pivotStart[f + 1] - pivotStart[f] + rest + OVERHANG) ** 2);
    for (let child = 0; child < childCount[f]; child++) height -= waiting.pop() as number;
    waiting.push(rest * rest);
    height += rest * rest;
    stack = Math.max(stack, height);
  }
  return { front, stack };
}

export class SparseFactorisation implements Factorisation {
  readonly isStable = false;
  private readonly record: Address;
  private readonly position: Int32Array;
  /** The kernel's entries, front by front, and which of them each triplet is, and then each diagonal entry. */
  private readonly entries: Region;
  private readonly slots: Int32Array;
  private readonly vector: Region;
  /** Whether the factors are those of `entries`. */
  private isFactored = false;

  constructor(
    private readonly vi: Inequality,
    private readonly matrix: Triplets,
    analysis: Analysis,
  ) {
    const { arena, heap } = vi;
    const frontCount = analysis.childCount.length;
    const workspace = workspaceOf(analysis);
    this.position = analysis.position.slice();
    this.entries = arena.region(matrix.count + matrix.size);
    this.slots = new Int32Array(this.entries.length);
    this.vector = arena.region(matrix.size);
    this.record = arena.reserve(SparseField.bytes);
    for (const field of ["pivotStart", "boundaryStart", "boundary", "inParent", "childCount"] as const) {
      heap.setWord(this.record + SparseField[field], arena.store(analysis[field]));
    }
    heap.setWord(this.record + SparseField.frontCount, frontCount);
    heap.setWord(this.record + SparseField.entries, this.entries.address);
    heap.setWord(this.record + SparseField.factors, arena.reserve(8 * analysis.entries));
    heap.setWord(this.record + SparseField.front, arena.reserve(8 * workspace.front));
    heap.setWord(this.record + SparseField.stack, arena.reserve(8 * workspace.stack));
    heap.setWord(this.record + SparseField.waiting, arena.reserve(4 * frontCount));
    this.placeEntries(analysis);
  }

  static cost({ work, entries }: Analysis): number {
    return COST.factor * (work + WORK_PER_ENTRY * entries);
  }

  /** The same entries as last time are not factored again. */
  factor(units: Float64Array, diagonal: Float64Array): boolean {
    const { slots, vi } = this;
    const { size, count, rows, columns, values } = this.matrix;
    const entries = this.entries.values;
    let isSame = this.isFactored;
    for (let k = 0; k < count + size; k++) {
      const entry = k < count ? units[rows[k]] * values[k] * units[columns[k]] : diagonal[k - count];
      isSame &&= entries[slots[k]] === entry;
      entries[slots[k]] = entry;
    }
    this.isFactored = isSame || Boolean(vi.kernel.factorSparse(this.record, vi.deadline));
    return this.isFactored;
  }

  solve(vector: Float64Array): void {
    const { position } = this;
    const ordered = this.vector.values;
    for (let i = 0; i < position.length; i++) ordered[position[i]] = vector[i];
    this.vi.kernel.solveSparse(this.record, this.vector.address);
    for (let i = 0; i < position.length; i++) vector[i] = ordered[position[i]];
  }

  /** An entry belongs to the front that eliminates the earlier of its row and its column. */
  private placeEntries({ position, pivotStart, boundaryStart, boundary }: Analysis): void {
    const { slots } = this;
    const { arena, heap } = this.vi;
    const { size, count, rows, columns } = this.matrix;
    const frontCount = pivotStart.length - 1;
    const rowOf = (k: number): number => position[k < count ? rows[k] : k - count];
    const columnOf = (k: number): number => position[k < count ? columns[k] : k - count];

    const frontOf = new Int32Array(size);
    for (let f = 0; f < frontCount; f++) frontOf.fill(f, pivotStart[f], pivotStart[f + 1]);
    const entryStart = new Int32Array(frontCount + 1);
    for (let k = 0; k < slots.length; k++) entryStart[frontOf[Math.min(rowOf(k), columnOf(k))] + 1]++;
    for (let f = 0; f < frontCount; f++) entryStart[f + 1] += entryStart[f];
    const cursor = entryStart.slice();
    // Each slot holds its triplet at first, and its place in the front in the end.
    const places = new Int32Array(slots.length);
    for (let k = 0; k < slots.length; k++) {
      slots[k] = cursor[frontOf[Math.min(rowOf(k), columnOf(k))]]++;
      places[slots[k]] = k;
    }

    const inFront = frontOf;
    for (let f = 0; f < frontCount; f++) {
      let width = 0;
      for (let i = pivotStart[f]; i < pivotStart[f + 1]; i++) inFront[i] = width++;
      for (let i = boundaryStart[f]; i < boundaryStart[f + 1]; i++) inFront[boundary[i]] = width++;
      for (let slot = entryStart[f]; slot < entryStart[f + 1]; slot++) {
        places[slot] = inFront[rowOf(places[slot])] * (width + OVERHANG) + inFront[columnOf(places[slot])];
      }
    }
    heap.setWord(this.record + SparseField.entryStart, arena.store(entryStart));
    heap.setWord(this.record + SparseField.entryPlace, arena.store(places));
  }
}
