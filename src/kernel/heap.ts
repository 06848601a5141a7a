import { ProblemError } from "../base/error.js";
import type { Address, Callback } from "./kernel.js";

export const PAGE_BYTES = 65536;

/** WebAssembly addresses 4 GiB. The last page is left out, so that no address plus a loop's stride wraps round. */
const MAX_PAGES = 65535;

/** A cache line, so that no pair of doubles straddles two. */
const ALIGNMENT = 64;

/** Below this length a loop copies faster than a view and `set`. */
export const SHORT = 48;

/** What a heap needs of its storage. WebAssembly.Memory is one. */
export interface Storage {
  readonly buffer: ArrayBuffer;
  grow(pages: number): unknown;
}

/** A run of bytes, from `start` up to `end`. */
export interface Span {
  start: Address;
  end: Address;
}

/** The memory of one kernel, shared by all of its solvers, and the callbacks that they have registered. */
export class Heap {
  /** Views of the whole memory. Growth replaces them, so none is kept across an allocation or a callback. */
  numbers: Float64Array;
  words: Uint32Array;
  /** What a word in the memory can name, though it lives outside: callbacks, and the reference backend's records. */
  readonly registered = new Map<number, object>();
  private lastHandle = 0;
  /** The gaps between spans in use, in order. The last one is endless. */
  private readonly gaps: Span[];

  /** The first page is the kernel's own. */
  constructor(private readonly storage: Storage) {
    this.numbers = new Float64Array(storage.buffer);
    this.words = new Uint32Array(storage.buffer);
    this.gaps = [{ start: PAGE_BYTES, end: Infinity }];
  }

  get isEmpty(): boolean {
    return this.gaps[0].start === PAGE_BYTES && this.gaps.length === 1;
  }

  /** The bytes that are sure to be had in one piece. */
  get available(): number {
    return MAX_PAGES * PAGE_BYTES - this.gaps[this.gaps.length - 1].start;
  }

  word(address: Address): number {
    return this.words[address >>> 2];
  }

  setWord(address: Address, value: number): void {
    this.words[address >>> 2] = value;
  }

  number(address: Address): number {
    return this.numbers[address >>> 3];
  }

  setNumber(address: Address, value: number): void {
    this.numbers[address >>> 3] = value;
  }

  /** A view, which lasts until the next allocation. */
  integers(address: Address, length: number): Int32Array {
    return new Int32Array(this.words.buffer, address, length);
  }

  copyOut(address: Address, into: Float64Array, at = 0, length = into.length): void {
    const { numbers } = this;
    const from = address / 8;
    if (length >= SHORT) into.set(numbers.subarray(from, from + length), at);
    else for (let i = 0; i < length; i++) into[at + i] = numbers[from + i];
  }

  copyIn(from: Float64Array, at: number, address: Address, length: number): void {
    const { numbers } = this;
    const to = address / 8;
    if (length >= SHORT) numbers.set(from.subarray(at, at + length), to);
    else for (let i = 0; i < length; i++) numbers[to + i] = from[at + i];
  }

  /** A span of zeros, from the first gap that holds it. */
  allocate(bytes: number): Span {
    const size = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    const index = this.gaps.findIndex(({ start, end }) => end - start >= size);
    const gap = this.gaps[index];
    const span = { start: gap.start, end: gap.start + size };
    // Fresh pages are zeros already, and take no physical memory until they are written.
    const usedBefore = this.numbers.byteLength;
    this.growTo(span.end + ALIGNMENT);
    this.numbers.fill(0, span.start / 8, Math.min(span.end, usedBefore) / 8);
    gap.start = span.end;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    return span;
  }

  free({ start, end }: Span): void {
    const index = this.gaps.findIndex((gap) => gap.start >= end);
    const after = this.gaps[index];
    const before = index > 0 && this.gaps[index - 1].end === start ? this.gaps[index - 1] : undefined;
    if (after.start === end) {
      after.start = before?.start ?? start;
      if (before) this.gaps.splice(index - 1, 1);
    } else if (before) before.end = end;
    else this.gaps.splice(index, 0, { start, end });
  }

  /** Returns its handle, which is never 0. */
  register(thing: object): number {
    do this.lastHandle = (this.lastHandle % 0x3fffffff) + 1;
    while (this.registered.has(this.lastHandle));
    this.registered.set(this.lastHandle, thing);
    return this.lastHandle;
  }

  call(handle: number, point: Address, direction: Address, out: Address): void {
    (this.registered.get(handle) as Callback)(point >>> 0, direction >>> 0, out >>> 0);
  }

  private growTo(bytes: number): void {
    const pages = this.numbers.byteLength / PAGE_BYTES;
    const needed = Math.ceil(bytes / PAGE_BYTES);
    if (needed <= pages) return;
    // Growing by half as much again keeps the number of growths small; if that is refused, the bare need may not be.
    const generous = Math.max(needed, Math.min(Math.ceil(1.5 * pages), MAX_PAGES));
    if (needed > MAX_PAGES || !(this.tryGrow(generous - pages) || this.tryGrow(needed - pages))) {
      throw new ProblemError(
        "problem",
        `found that it needs ${Math.ceil(bytes / 2 ** 20)} MiB or more of kernel memory, which is not to be had; ` +
          "expected at most 4096 MiB for all live solvers together. Use sparse matrices, and dispose of prepared solvers",
      );
    }
    this.numbers = new Float64Array(this.storage.buffer);
    this.words = new Uint32Array(this.storage.buffer);
  }

  private tryGrow(pages: number): boolean {
    try {
      this.storage.grow(pages);
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  }
}
