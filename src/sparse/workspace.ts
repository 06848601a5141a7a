/** Stands for "no such vertex, parent or front" in an array of indices. */
export const NONE = -1;

/**
 * Scratch memory as a stack of views on one block. Allocating a buffer costs about as much as ordering a handful of
 * unknowns, and each step can reuse what the one before it has left behind.
 */
export class Workspace {
  /** Entries in use. Setting it back to an earlier value gives up every view taken since. */
  top = 0;
  private readonly buffer: ArrayBuffer;
  private readonly block: Int32Array;
  /** The block is still zero from here on, and memory that is never written is never paged in. */
  private untouched = 0;

  constructor(capacity: number) {
    this.buffer = new ArrayBuffer(capacity * Int32Array.BYTES_PER_ELEMENT);
    this.block = new Int32Array(this.buffer);
  }

  /** An array of zeros. One that does not fit gets a buffer of its own, so the capacity need only be a good guess. */
  take(length: number): Int32Array {
    const from = this.top;
    if (from + length > this.block.length) return new Int32Array(length);
    this.top += length;
    if (from < this.untouched) this.block.fill(0, from, Math.min(this.top, this.untouched));
    this.untouched = Math.max(this.untouched, this.top);
    return new Int32Array(this.buffer, from * Int32Array.BYTES_PER_ELEMENT, length);
  }
}
