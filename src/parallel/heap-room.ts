// Node aborts when its heap is full, and nothing can catch that. So what would not fit is refused beforehand.
import { getHeapStatistics } from "node:v8";
import { ProblemError } from "../base/error.js";
import { MIB, oldGenerationBytes } from "../base/heap.js";

/** The code, and room for the collector to work in. */
const OWN_BYTES = 16 * MIB;
const USABLE_SHARE = 0.9;

/** Keeps account of estimates, since the heap's own figure for what is in use includes its garbage. */
export class HeapRoom {
  private readonly limit = oldGenerationBytes(getHeapStatistics().heap_size_limit);
  private held = OWN_BYTES;

  /** The bytes that have been said to stay. */
  get inUse(): number {
    return this.held - OWN_BYTES;
  }

  /** Throws unless there is room for `bytes` that are soon given back. */
  readonly reserve = (bytes: number, what: string): void => {
    const needed = (this.held + bytes) / USABLE_SHARE;
    if (needed <= this.limit) return;
    const enough = 2 ** Math.ceil(Math.log2((2 * needed) / MIB));
    throw new ProblemError(
      "memory",
      `found ${what}, expected what fits in Node's heap of ${Math.round(this.limit / MIB)} MiB. ` +
        `Raise it, as with NODE_OPTIONS=--max-old-space-size=${enough}`,
    );
  };

  /** The same for bytes that stay. */
  readonly hold = (bytes: number, what: string): void => {
    this.reserve(bytes, what);
    this.held += bytes;
  };
}
