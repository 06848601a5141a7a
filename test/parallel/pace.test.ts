import { expect, test } from "vitest";
import { Pace } from "../../src/parallel/pace.js";

/** The chunks that two workers get when a chunk costs `setUpMs`, and each instance `instanceMs` more. */
function sizes(count: number, setUpMs: number, instanceMs: number, bytes = 100): number[] {
  const pace = new Pace(40, bytes);
  const taken: number[] = [];
  for (let left = count; left > 0; left -= taken[taken.length - 1]) {
    const size = Math.min(pace.size(left / 4), left);
    pace.record(size, setUpMs + size * instanceMs);
    taken.push(size);
  }
  return taken;
}

test("quick instances go in few chunks, of which the last are small", () => {
  const taken = sizes(50_000, 0.3, 0.01);
  expect(taken[0]).toBe(1);
  expect(taken.length).toBeLessThan(30);
  expect(Math.max(...taken.slice(-2))).toBeLessThan(250);
});

test("a costly set-up is paid few times, even near the end", () => {
  expect(sizes(30_000, 500, 1).length).toBeLessThan(45);
});

test("slow instances end one at a time", () => {
  expect(sizes(40, 0.3, 1000).slice(-4)).toEqual([1, 1, 1, 1]);
});

test("large instances go in chunks of bounded size, but never in empty ones", () => {
  expect(Math.max(...sizes(1000, 0, 0, 2 ** 20))).toBe(4);
  expect(sizes(3, 0, 0, 2 ** 30)).toEqual([1, 1, 1]);
});
