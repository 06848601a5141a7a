// What a certificate needs to know of a set: how far it reaches along a vector, and in which directions it is unbounded.

import { largestSize, norm } from "../../base/sums.js";
import type { Block, BlockOf } from "../../problem/checked.js";

/** A sum vanishes if it is this share of the size of its terms, or less. */
export const VANISHING = 1e-9;

/** The greatest g·x over an interval. Toward an open side, a g within `slack` of 0 counts as 0. */
function intervalSupport(g: number, lower: number, upper: number, slack: number): number {
  const bound = g > 0 ? upper : lower;
  return g === 0 || (Math.abs(bound) === Infinity && Math.abs(g) <= slack) ? 0 : g * bound;
}

/**
 * By duality, the least over λ of the box's support of g − λ·weights plus the slab's support of λ. That is convex and
 * piecewise linear in λ, so its least value is at the first corner after which it rises. Any λ gives a safe bound.
 */
function sectionSupport(
  { weights, lower, upper, min, max }: BlockOf<"boxSection">,
  g: Float64Array,
  slack: Float64Array,
): number {
  const ratios = g.map((entry, i) => (weights[i] === 0 ? 0 : entry / weights[i]));
  const corners = Float64Array.from([...ratios, 0].filter(Number.isFinite)).sort();
  const risesAfter = (shift: number): boolean => {
    let slope = shift >= 0 ? max : min;
    weights.forEach((weight, i) => {
      if (weight !== 0) slope -= weight * (ratios[i] > shift === weight > 0 ? upper[i] : lower[i]);
    });
    return !(slope < 0);
  };
  let low = 0;
  for (let high = corners.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (risesAfter(corners[middle])) high = middle;
    else low = middle + 1;
  }
  const boundAt = (shift: number): number =>
    g.reduce(
      (sum, entry, i) => sum + intervalSupport(entry - shift * weights[i], lower[i], upper[i], slack[i]),
      intervalSupport(shift, min, max, 0),
    );
  // Where g is mere rounding, so are its corners, and 0 is the better guess.
  return Math.min(boundAt(corners[low]), boundAt(0));
}

function blockSupport(block: Block, g: Float64Array, slack: Float64Array): number {
  switch (block.type) {
    case "box":
      return g.reduce((sum, entry, i) => sum + intervalSupport(entry, block.lower[i], block.upper[i], slack[i]), 0);
    case "simplex":
      return block.total * g.reduce((a, b) => Math.max(a, b));
    case "boxSection":
      return sectionSupport(block, g, slack);
    case "ball":
      return g.reduce((sum, entry, i) => sum + entry * block.center[i], block.radius * norm(g));
    case "l1Ball":
      return block.radius * largestSize(g);
    case "secondOrderCone":
      return g[0] + block.slope * norm(g.subarray(1)) <=
        Math.max(slack[0], Math.min(block.slope, 1) * largestSize(slack))
        ? 0
        : Infinity;
    default: {
      // All that is known of a custom set is that it lies in the whole space.
      const lower = block.type === "orthant" ? 0 : -Infinity;
      return g.reduce((sum, entry, i) => sum + intervalSupport(entry, lower, Infinity, slack[i]), 0);
    }
  }
}

/** The greatest ⟨g, x⟩ over the product of the blocks, where gᵢ may miss 0 by slackᵢ. */
export function support(blocks: readonly Block[], g: Float64Array, slack: Float64Array): number {
  let total = 0;
  let start = 0;
  for (const block of blocks) {
    const end = start + block.dimension;
    total += blockSupport(block, g.subarray(start, end), slack.subarray(start, end));
    if (!(total < Infinity)) return Infinity;
    start = end;
  }
  return total;
}

/** Whether moving at `rate`, which may miss 0 by `slack`, never leaves an interval. */
export function staysWithin(rate: number, lower: number, upper: number, slack: number): boolean {
  return Math.abs(rate) <= slack || Math.abs(rate > 0 ? upper : lower) === Infinity;
}

function recedeInBlock(block: Block, d: Float64Array): void {
  if (block.type === "box" || block.type === "boxSection") {
    for (let i = 0; i < d.length; i++) if (!staysWithin(d[i], block.lower[i], block.upper[i], 0)) d[i] = 0;
    if (block.type === "box") return;
    const terms = d.map((entry, i) => entry * block.weights[i]);
    if (
      !staysWithin(
        terms.reduce((a, b) => a + b),
        block.min,
        block.max,
        VANISHING * largestSize(terms),
      )
    )
      d.fill(0);
  } else if (block.type === "orthant") d.set(d.map((entry) => Math.max(entry, 0)));
  else if (block.type === "secondOrderCone") {
    if (block.slope === 0) d.fill(0, 1);
    d[0] = Math.max(d[0], norm(d.subarray(1)) / (block.slope || 1));
  } else if (block.type !== "reals") d.fill(0);
}

/** Changes `direction` into a nearby one in which the product of the blocks is unbounded. */
export function recede(blocks: readonly Block[], direction: Float64Array): void {
  let start = 0;
  for (const block of blocks) {
    recedeInBlock(block, direction.subarray(start, start + block.dimension));
    start += block.dimension;
  }
}
