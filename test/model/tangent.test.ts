import { expect, test } from "vitest";
import { Arena } from "../../src/kernel/arena.js";
import { REFERENCE } from "../../src/kernel/reference/index.js";
import { type Normal, Tangent } from "../../src/model/descent/tangent.js";
import { range } from "../support/arithmetic.js";

const SIZE = 2000;
/** Only a constant vector is normal to them all, and plain conjugate gradients need a step for each. */
const LINKS: Normal[] = range(SIZE - 1).map((i) => ({ columns: [i, i + 1], values: [3, -3] }));

test.each([
  ["a long chain", LINKS, (SIZE - 1) / 2],
  ["normals that depend on one another", [...LINKS, ...LINKS, { columns: [0, 9], values: [1, -1] }], (SIZE - 1) / 2],
  ["a full row besides", [...LINKS, { columns: range(SIZE), values: range(SIZE).map(() => 1) }], 0],
])("the tangent space of %s is found", (_, normals, mean) => {
  const arena = new Arena(REFERENCE);
  const projected = new Tangent(new Uint8Array(SIZE), normals, arena).project(Float64Array.from(range(SIZE)));
  arena.release();
  expect(Math.max(...projected.map((entry) => Math.abs(entry - mean)))).toBeLessThan(1e-5);
});
