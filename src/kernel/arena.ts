import type { Heap, Span } from "./heap.js";
import { SHORT } from "./heap.js";
import type { Address, Callback, Kernel } from "./kernel.js";

/** A kernel and its memory. */
export interface Machine {
  readonly kernel: Kernel;
  readonly heap: Heap;
}

/** Small requests share spans of this size, so that a small problem is one or two allocations. */
const SHARED_SPAN_BYTES = 2048;

/** A memory never shrinks. One that has grown past this is dropped when its last solver goes. */
const KEPT_BYTES = 128 * 2 ** 20;

/** A way to make a kernel. All the solvers on a backend share its present machine. */
export interface Backend {
  readonly name: "wasm" | "reference";
  instantiate(): Machine;
  machine?: Machine;
  /** Releases a solver that is only kept in case it serves again. */
  releaseIdle?(): void;
}

/** Doubles in a kernel's memory. */
export class Region {
  private view: Float64Array | undefined;
  private viewed: Float64Array | undefined;

  constructor(
    private readonly heap: Heap,
    readonly address: Address,
    readonly length: number,
  ) {}

  /** A view that lasts until the next allocation or callback. */
  get values(): Float64Array {
    const { numbers } = this.heap;
    if (this.viewed !== numbers) {
      this.viewed = numbers;
      this.view = numbers.subarray(this.address / 8, this.address / 8 + this.length);
    }
    return this.view as Float64Array;
  }

  copyFrom(source: Region): void {
    const { length, heap } = this;
    const { numbers } = heap;
    const [to, from] = [this.address >>> 3, source.address >>> 3];
    if (length >= SHORT) numbers.copyWithin(to, from, from + length);
    else for (let i = 0; i < length; i++) numbers[to + i] = numbers[from + i];
  }
}

/** One solver's share of a kernel: everything that it reserves is released together. */
export class Arena {
  readonly kernel: Kernel;
  readonly heap: Heap;
  private readonly spans: Span[] = [];
  private readonly handles: number[] = [];
  private readonly parts: Arena[] = [];
  private next: Address = 0;
  private end: Address = 0;

  constructor(readonly backend: Backend) {
    backend.machine ??= backend.instantiate();
    ({ kernel: this.kernel, heap: this.heap } = backend.machine);
  }

  /** Zeros, aligned and padded to 16 bytes. */
  reserve(bytes: number): Address {
    const size = Math.ceil(Math.max(bytes, 1) / 16) * 16;
    if (this.next + size > this.end) {
      // Shared spans grow with their number, so that a million small blocks take few of them.
      const shared = SHARED_SPAN_BYTES * 2 ** Math.min(this.spans.length >> 1, 9);
      const span = this.heap.allocate(Math.max(size, shared));
      this.spans.push(span);
      if (size >= shared) return span.start;
      this.next = span.start;
      this.end = span.end;
    }
    this.next += size;
    return this.next - size;
  }

  region(length: number): Region {
    return new Region(this.heap, this.reserve(8 * length), length);
  }

  /** A vector of this length for each name. */
  vectors<Name extends string>(length: number, ...names: Name[]): Record<Name, Address> {
    const addresses = {} as Record<Name, Address>;
    for (const name of names) addresses[name] = this.reserve(8 * length);
    return addresses;
  }

  /** The same for lists of words. */
  lists<Name extends string>(length: number, ...names: Name[]): Record<Name, Address> {
    return this.vectors(length / 2, ...names);
  }

  /** An arena that can be released and used again by itself, and goes with this one. */
  part(): Arena {
    this.parts.push(new Arena(this.backend));
    return this.parts[this.parts.length - 1];
  }

  /** Reserves a copy. */
  store(values: Float64Array | Int32Array | Uint32Array): Address {
    const address = this.reserve(values.byteLength);
    if (values instanceof Float64Array) this.heap.numbers.set(values, address / 8);
    else this.heap.words.set(values, address / 4);
    return address;
  }

  register(callback: Callback): number;
  register(record: object): number;
  register(thing: object): number {
    const handle = this.heap.register(thing);
    this.handles.push(handle);
    return handle;
  }

  release(): void {
    const { heap, backend } = this;
    for (const part of this.parts.splice(0)) part.release();
    for (const span of this.spans.splice(0)) heap.free(span);
    for (const handle of this.handles.splice(0)) heap.registered.delete(handle);
    this.next = this.end = 0;
    if (heap.numbers.byteLength <= KEPT_BYTES) return;
    backend.releaseIdle?.();
    if (heap.isEmpty && backend.machine?.heap === heap) backend.machine = undefined;
  }
}
