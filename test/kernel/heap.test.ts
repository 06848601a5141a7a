import { describe, expect, it } from "vitest";
import { Arena } from "../../src/kernel/arena.js";
import { backendNamed } from "../../src/kernel/backends.js";
import { Heap, PAGE_BYTES, type Span } from "../../src/kernel/heap.js";
import { PlainStorage } from "../../src/kernel/reference/index.js";
import { BACKENDS } from "../../src/problem/options.js";
import { range } from "../support/arithmetic.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";

class CappedStorage extends PlainStorage {
  override grow(pages: number): void {
    if (this.buffer.byteLength / PAGE_BYTES + pages > 12) throw new RangeError("refused");
    super.grow(pages);
  }
}

describe("the heap", () => {
  it.each(BACKENDS)("hands out aligned zeros that overlap nothing, and gets all back, on %s", (backend) => {
    const { heap } = backendNamed(backend).instantiate();
    const random = new Seeded(1);
    const live: [Span, number][] = [];
    const view = ({ start, end }: Span) => heap.numbers.subarray(start / 8, end / 8);
    const freeOne = () => {
      const [[span, mark]] = live.splice(random.integer(0, live.length - 1), 1);
      expect(view(span).every((word) => word === mark)).toBe(true);
      heap.free(span);
    };
    for (const mark of range(1500)) {
      if (live.length > 0 && random.uniform() < 0.45) freeOne();
      else {
        const bytes = random.pick([1, 64, 65, 128, 2048, 70_000]);
        const span = heap.allocate(bytes);
        expect(span.start % 64).toBe(0);
        expect(span.start).toBeGreaterThanOrEqual(PAGE_BYTES);
        expect(8 * view(span).length).toBeGreaterThanOrEqual(bytes);
        expect(view(span).every((word) => word === 0)).toBe(true);
        view(span).fill(mark + 1);
        live.push([span, mark + 1]);
      }
    }
    while (live.length > 0) freeOne();
    expect(heap.isEmpty).toBe(true);
  });

  it("joins neighbouring gaps", () => {
    const heap = new Heap(new PlainStorage());
    const spans = range(4).map(() => heap.allocate(64));
    for (const index of [0, 2, 1]) heap.free(spans[index]);
    expect(heap.allocate(192)).toEqual({ start: spans[0].start, end: spans[2].end });
  });

  it("settles for the bare need, and is unharmed by a refusal", () => {
    const heap = new Heap(new CappedStorage());
    const spans = [heap.allocate(9 * PAGE_BYTES), heap.allocate(PAGE_BYTES)];
    for (const bytes of [5 * PAGE_BYTES, 2 ** 33])
      expect(refusal(() => heap.allocate(bytes)).message).toMatch(/MiB.*sparse/);
    for (const span of spans) heap.free(span);
    expect(heap.isEmpty).toBe(true);
  });
});

describe.each(BACKENDS)("an arena on %s", (backend) => {
  it("keeps its values through a growth, and releases its spans and callbacks", () => {
    const arena = new Arena(backendNamed(backend));
    const region = arena.region(3);
    region.values.set([1, 2, 3]);
    arena.register(() => {});
    arena.reserve(2 * arena.heap.numbers.byteLength);
    expect([...region.values]).toEqual([1, 2, 3]);
    arena.release();
    arena.release();
    expect([arena.heap.isEmpty, arena.heap.registered.size]).toEqual([true, 0]);
  });
});
