import { expect, test } from "vitest";
import { halfspace, project } from "../../src/index.js";

test("a halfspace keeps a point inside, and moves one outside along its weights", () => {
  const set = halfspace([1, 1], 1);
  expect([...project(set, [-3, 2])]).toEqual([-3, 2]);
  expect([...project(set, [3, 2])]).toEqual([1, 0]);
});
