// How many instances the next chunk of a batch gets, from how long its earlier chunks took.

/** Every chunk pays for its journey, and a job for reading its problem. It runs at least this many times as long as the quickest chunk. */
const OVERHEADS_PER_CHUNK = 10;
/** Near the end, chunks shrink so that workers finish together, but not below this many times the quickest. */
const OVERHEADS_PER_LAST_CHUNK = 3;
/** Bounds the memory of a chunk whose instances are large, and the wait for one whose instances have turned slow. */
const MAX_CHUNK_BYTES = 2 ** 22;
/** A page's clock may be this coarse, and report 0 for a quick chunk. */
const MIN_ELAPSED_MS = 0.1;

/** Sizes the chunks of a series of batches. Sizes change no result, only the overhead and how often there is progress. */
export class Pace {
  private quickestMs = Infinity;
  private instanceMs = Infinity;

  /** `chunkMs` is how long a chunk should take. */
  constructor(
    private readonly chunkMs: number,
    private readonly instanceBytes: number,
  ) {}

  /** Notes that a worker spent `elapsedMs` on `size` instances. */
  record(size: number, elapsedMs: number): void {
    const elapsed = Math.max(elapsedMs, MIN_ELAPSED_MS);
    this.quickestMs = Math.min(this.quickestMs, elapsed);
    this.instanceMs = elapsed / size;
  }

  /** The next size: 1 until something is known. `share` is the most that keeps the workers' loads even. */
  size(share: number): number {
    if (this.instanceMs === Infinity) return 1;
    const wanted = Math.max(this.chunkMs, OVERHEADS_PER_CHUNK * this.quickestMs) / this.instanceMs;
    // Where one instance is slow by itself, an even load matters more than the overhead.
    const least = Math.min(OVERHEADS_PER_LAST_CHUNK * this.quickestMs, this.chunkMs) / this.instanceMs;
    return Math.ceil(Math.min(wanted, Math.max(share, least), MAX_CHUNK_BYTES / this.instanceBytes));
  }
}
