// How a set's own numbers move an answer u on its face.
//
// A change of them calls for some shift m that keeps u on the face, and turns the normal that balances F, at fixed
// multipliers, by some −f. The derivative of u is then m plus Newton's step for the value F′m + f. That step corrects m
// along the face, so any m will do that keeps the face's equations.

import type { Block, BlockOf } from "../problem/checked.js";
import type { Face } from "./face.js";
import { entriesLink, type Link, type Slot } from "./links.js";
import type { Tape } from "./tape.js";

/** A coordinate is between its bounds, and a level at its own, if they are this share of the level's terms apart. */
const ROUNDING = 1e-12;

type Section = Pick<BlockOf<"boxSection">, "weights" | "lower" | "upper" | "min" | "max">;
/** Adds slope · source[column] to a coordinate of the block's m or f. */
type Enter = (row: number, column: number, slope: number) => void;

/** A block at the answer. `shift` and `turn` enter into m and f from one of its arrays, or else from its scalars. */
interface Place {
  readonly u: Float64Array;
  readonly value: Float64Array;
  shift(array?: Float64Array): Enter;
  turn(array?: Float64Array): Enter;
}

/** A coordinate follows the bound that holds it. Of two that meet, that is the one it presses on. */
function followBounds(
  { lower, upper }: Pick<Section, "lower" | "upper">,
  { u, shift }: Place,
  pressure: (k: number) => number,
  follow: (enter: Enter, k: number) => void,
): void {
  const [byLower, byUpper] = [shift(lower), shift(upper)];
  for (let k = 0; k < u.length; k++) {
    if (u[k] === lower[k] && (u[k] < upper[k] || pressure(k) >= 0)) follow(byLower, k);
    else if (u[k] === upper[k]) follow(byUpper, k);
  }
}

/**
 * One free coordinate takes up every change of ⟨w, u⟩, and gives the level's multiplier. At a vertex none is free, and
 * the first that a rising level would set free does. Returns whether that is so.
 */
function moveSection(section: Section, place: Place, maxColumn: number): boolean {
  const { weights, lower, upper, min, max } = section;
  const { u, value, shift, turn } = place;
  const level = u.reduce((sum, entry, k) => sum + weights[k] * entry, 0);
  const rounding = ROUNDING * u.reduce((sum, entry, k) => sum + Math.abs(weights[k] * entry), 0);
  let [free, next] = [-1, -1];
  for (const [k, weight] of weights.entries()) {
    const [below, above] = (weight > 0 ? [lower, upper] : [upper, lower]).map((bound) => weight * (bound[k] - u[k]));
    if (!(above > rounding)) continue;
    if (-below > rounding && !(Math.abs(weight) <= Math.abs(weights[free]))) free = k;
    if (!(value[k] / weight >= value[next] / weights[next])) next = k;
  }
  const isVertex = free < 0 && Math.min(level - min, max - level) <= rounding;
  const pivot = isVertex ? next : free;
  const multiplier = pivot < 0 ? 0 : -value[pivot] / weights[pivot];
  const keepLevel = (enter: Enter, column: number, rise: number): void => {
    if (pivot >= 0) enter(pivot, column, -rise / weights[pivot]);
  };
  if (min === max ? multiplier <= 0 : level - min < max - level) keepLevel(shift(), 0, -1);
  else if (multiplier > 0) keepLevel(shift(), maxColumn, -1);
  const [shiftByWeight, turnByWeight] = [shift(weights), turn(weights)];
  for (let k = 0; k < u.length; k++) {
    keepLevel(shiftByWeight, k, u[k]);
    turnByWeight(k, k, multiplier);
  }
  const follow = (enter: Enter, k: number): void => {
    enter(k, k, 1);
    keepLevel(enter, k, weights[k]);
  };
  followBounds(section, place, (k) => value[k] + multiplier * weights[k], follow);
  return isVertex;
}

function lengthOf(vector: Float64Array): number {
  return Math.sqrt(vector.reduce((sum, entry) => sum + entry * entry, 0));
}

/** Returns whether the face itself comes apart under the change. */
function moveBlock(block: Block, place: Place): boolean {
  const { u, value, shift, turn } = place;
  const byScalar = shift();
  if (block.type === "box") {
    followBounds(
      block,
      place,
      (k) => value[k],
      (enter, k) => enter(k, k, 1),
    );
  } else if (block.type === "boxSection") return moveSection(block, place, 1);
  else if (block.type === "simplex") {
    const [weights, lower, upper] = [1, 0, Infinity].map((entry) => u.map(() => entry));
    return moveSection({ weights, lower, upper, min: block.total, max: block.total }, place, 0);
  } else if (block.type === "ball") {
    const [byCentre, multiplier] = [shift(block.center), lengthOf(value)];
    for (let k = 0; k < u.length; k++) byCentre(k, k, 1);
    for (let k = 0; k < u.length && multiplier > 0; k++) byScalar(k, 0, -value[k] / multiplier);
  } else if (block.type === "l1Ball") {
    const sizes = (block.radius > 0 ? u : value).map(Math.abs);
    const k = sizes.reduce((best, size, i) => (size > sizes[best] ? i : best), 0);
    byScalar(k, 0, -Math.sign(value[k]));
  } else if (block.type === "secondOrderCone") {
    // On the boundary, F = multiplier · (slope, −e) for the direction e of the tail.
    const multiplier = lengthOf(value.subarray(1));
    for (let k = 1; k < u.length && multiplier > 0; k++) byScalar(k, 0, (-u[0] * value[k]) / multiplier);
    turn()(0, 0, -multiplier);
  }
  return false;
}

export interface SetLinks {
  readonly links: Link[];
  /** Where a block begins whose face comes apart under a change of its numbers, if one does. */
  vertex?: number;
}

/** The links from the numbers of the blocks into the tape's point and value, from those slots that are `moving`. */
export function setLinksOf(blocks: readonly Block[], face: Face, tape: Tape, moving: ReadonlySet<Slot>): SetLinks {
  const moves = (holder: Float64Array | Block): boolean => moving.has(tape.slotOf(holder));
  const made: SetLinks = { links: [] };
  let end = 0;
  for (const block of blocks) {
    const start = end;
    end += block.dimension;
    if (!moves(block) && !Object.values(block).some((field) => field instanceof Float64Array && moves(field))) continue;
    const lists: { source: Slot; target: Slot; rows: number[]; columns: number[]; slopes: number[] }[] = [];
    const into =
      (target: Slot) =>
      (array?: Float64Array): Enter => {
        if (!moves(array ?? block)) return () => {};
        const [rows, columns, slopes]: number[][] = [[], [], []];
        lists.push({ source: tape.slotOf(array ?? block), target, rows, columns, slopes });
        return (row, column, slope) => {
          rows.push(start + row);
          columns.push(column);
          slopes.push(slope);
        };
      };
    const [u, value] = [face.point.subarray(start, end), face.value.subarray(start, end)];
    if (moveBlock(block, { u, value, shift: into(tape.point), turn: into(tape.value) })) made.vertex = start;
    for (const { source, target, rows, columns, slopes } of lists) {
      const values = new Float64Array(slopes);
      made.links.push(entriesLink(source, target, new Int32Array(rows), new Int32Array(columns), () => values));
    }
  }
  return made;
}
