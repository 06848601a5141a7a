// Looks for a small step downhill from a point where the conditions of optimality hold.
//
// Whatever exerts a force there must stay active, which leaves a tangent space. In it the Lagrangian's least curvature
// gives the direction to try, and the Lagrangian itself judges the step, which also finds flat saddles such as x³. A bound
// or a constraint that is met but exerts no force is a wall: it may be left, on one side.

import { largestSize, norm } from "../../base/sums.js";
import { Arena } from "../../kernel/arena.js";
import { REFERENCE } from "../../kernel/reference/index.js";
import type { Block } from "../../problem/checked.js";
import { dot, type Eigenpair, leastEigenpair, normalise } from "./lanczos.js";
import type { Survey } from "./survey.js";
import { addNormal, along, freePart, type Normal, Tangent } from "./tangent.js";

/** Directions tried at a flat point, or among walls. More find rarer ways down, and slow every degenerate minimum. */
const ATTEMPTS = 8;
/** Lanczos steps, the numbers that their basis may hold, and the multiply-adds of their projections. */
const MAX_STEPS = 300;
const MAX_BASIS = 2 ** 24;
const MAX_WORK = 3e8;
/** After so many multiply-adds the search does not begin afresh. Among many variables, another guess seldom helps. */
const SEARCH_WORK = 3e7;
/** A force or a gap counts from this many times the residual on. */
const CERTAINTY = 10;
/** The relative rounding error allowed for in a value. */
const ROUNDING = 1e-13;
/** Trial steps grow by this factor from the first on. Up to a share of the point's size they are small. */
const FIRST_STEP = 1e-5;
const GROWTH = 4;
const SMALL_STEP = 0.1;
/** A wall bars a direction that runs into it by more than this share. */
const BLOCKED_SHARE = 0.01;
/** A descent that goes this many times the point's size has no end. */
export const ENDLESS = 1e9;

export interface Stationary {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly residual: number;
  readonly tolerance: number;
}

export interface Escape {
  readonly x: Float64Array;
  /** By how much the Lagrangian is lower there, and how far away that is. */
  readonly gain: number;
  readonly distance: number;
}

/** Numbers in [0.5, 1.5] in size, with either sign, that depend on nothing but their arguments. */
export function scattered(length: number, seed: number): Float64Array {
  return new Float64Array(length).map((_, i) => {
    let bits = Math.imul(i + 1, 0x9e3779b1) ^ Math.imul(seed + 1, 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 15), 0x2c1b3c6d);
    const share = Math.imul(bits ^ (bits >>> 13), 0x297a2d39) / 2 ** 31;
    return share + (share < 0 ? -0.5 : 0.5);
  });
}

export function stepsFor(dimension: number, work: number): number {
  return Math.max(Math.min(MAX_STEPS, MAX_BASIS / dimension, MAX_WORK / work), 8);
}

export class EscapeSearch {
  private readonly levels: Float64Array;
  private readonly margin: number;
  /** Coordinates that a force holds, or that the objective does not control. */
  readonly #isHeld: Uint8Array;
  /** For a coordinate at a wall, the sign of the way in. */
  readonly #inward: Int8Array;
  readonly #normals: Normal[] = [];
  /** Of the kinks that the point lies on. They may exert no force, so the search goes on without them. */
  readonly #creases: Normal[] = [];
  /** They point outwards. */
  readonly #walls: Normal[] = [];
  /** What a ball's surface adds to the curvature. */
  readonly #bend: Float64Array;

  constructor(
    private readonly survey: Survey,
    blocks: readonly Block[],
    isControlled: Uint8Array,
    private readonly at: Stationary,
  ) {
    const { x, y, residual } = at;
    this.margin = CERTAINTY * residual + ROUNDING;
    this.levels = survey.levelsAt(x);
    const slope = survey.slopeAt(x, y).map((entry) => (Number.isFinite(entry) ? entry : 0));
    const nudges = scattered(x.length, 0).map(
      (share, i) => share * (this.margin + CERTAINTY * ROUNDING * (Math.abs(x[i]) + Math.abs(slope[i]))),
    );
    const [plus, minus] = [1, -1].map((sign) =>
      survey.project(x.map((entry, i) => entry - slope[i] + sign * nudges[i])),
    );
    this.#isHeld = isControlled.map((controls, i) => Number(!controls || plus[i] === minus[i]));
    this.#inward = new Int8Array(x.length);
    this.#bend = new Float64Array(x.length);
    let first = 0;
    for (const block of blocks) {
      if (first < x.length) this.#addBlock(block, first, slope);
      first += block.dimension;
    }
    this.#addConstraints();
  }

  /** Of two opposite ways down it takes the one towards `start`. */
  *ways(start: Float64Array): Generator<Escape, undefined> {
    if (this.#creases.length > 0) yield* this.#waysAlong([...this.#normals, ...this.#creases], start);
    yield* this.#waysAlong(this.#normals, start);
  }

  *#waysAlong(active: Normal[], start: Float64Array): Generator<Escape, undefined> {
    const { x } = this.at;
    let [isHeld, normals] = [this.#isHeld, active];
    for (let attempt = 0, spent = 0; attempt < ATTEMPTS; attempt++) {
      const isFresh = isHeld === this.#isHeld;
      if (isFresh && spent > SEARCH_WORK) return undefined;
      const { guess, least, work } = this.#probe(isHeld, normals, attempt);
      spent += work;
      if (!guess && isFresh) return undefined;
      const directions = guess && least ? [least.vector, ...(this.survey.hasRidges ? [guess] : [])] : [];
      for (const direction of directions) {
        const towards = dot(direction, start) < dot(direction, x) ? -1 : 1;
        const found = this.#scan(direction, towards) ?? this.#scan(direction, -towards);
        if (found) yield found;
      }
      // Near x³ = 0, a residual r leaves a curvature of about √r.
      const flat = Math.sqrt(this.margin) * CERTAINTY * Math.max(least?.scale ?? 0, 1);
      if (least && isFresh && least.value > flat && !this.survey.hasRidges) return undefined;
      const blocked =
        least && least.value < -flat && this.#blocking(least.vector, attempt % 4 < 2 ? 1 : -1, isHeld, normals);
      [isHeld, normals] = blocked || [this.#isHeld, active];
    }
    return undefined;
  }

  /** A direction of the tangent space, the least curvature found from it, and about the multiply-adds that took. */
  #probe(isHeld: Uint8Array, normals: Normal[], attempt: number) {
    const arena = new Arena(REFERENCE);
    try {
      const tangent = new Tangent(isHeld, normals, arena);
      const guess = this.#guessIn(tangent, attempt);
      const work = tangent.work * Math.min(stepsFor(isHeld.length, tangent.work), isHeld.length);
      return { guess, least: guess && this.#leastCurvature(tangent, guess), work };
    } finally {
      arena.release();
    }
  }

  #addBlock(block: Block, first: number, slope: Float64Array): void {
    const { x } = this.at;
    const columns = Array.from({ length: block.dimension }, (_, i) => first + i);
    const hasBounds = block.type === "box" || block.type === "boxSection";
    for (const [k, i] of columns.entries()) {
      const lower = hasBounds ? block.lower[k] : block.type === "orthant" || block.type === "simplex" ? 0 : -Infinity;
      this.#inward[i] = x[i] - lower <= this.margin ? 1 : hasBounds && block.upper[k] - x[i] <= this.margin ? -1 : 0;
    }
    if (block.type === "box" || block.type === "orthant" || block.type === "reals") return;
    // On the coordinates that are not held, the slope is normal to the set.
    const force = columns.map((i) => (this.#isHeld[i] ? 0 : slope[i]));
    if (block.type === "simplex") this.#normals.push({ columns, values: columns.map(() => 1) });
    else if (block.type === "boxSection" && block.min === block.max)
      this.#normals.push({ columns, values: [...block.weights] });
    else if (force.some((entry) => Math.abs(entry) > this.margin)) this.#normals.push({ columns, values: force });
    if (block.type !== "ball") return;
    this.#bend.fill(norm(Float64Array.from(force)) / block.radius, first, first + block.dimension);
  }

  #addConstraints(): void {
    const { survey, levels, margin } = this;
    const { x, y } = this.at;
    const { lower, upper } = survey;
    /** 0 for what stays active, and for a wall the sign that makes its gradient point outwards. */
    const sides = new Map<number, number>();
    for (let k = 0; k + 1 < levels.length; k++) {
      const level = levels[k + 1];
      if (k >= y.length ? Math.abs(level) <= margin : this.#isBinding(k)) sides.set(k, 0);
      else if (upper[k] - level <= margin) sides.set(k, 1);
      else if (level - lower[k] <= margin) sides.set(k, -1);
    }
    const normals = survey.normalsAt(x, [...sides.keys()]);
    for (const [k, [entry, side]] of [...sides].entries()) {
      const { columns, values } = normals[k];
      if (side === 0) (entry < y.length ? this.#normals : this.#creases).push(normals[k]);
      else this.#walls.push(...freePart({ columns, values: values.map((value) => side * value) }, this.#isHeld));
    }
  }

  #isBinding(entry: number): boolean {
    return this.survey.lower[entry] === this.survey.upper[entry] || Math.abs(this.at.y[entry]) > this.margin;
  }

  /** A tangent direction of length 1 that leans away from the walls; undefined if there is none. */
  #guessIn(tangent: Tangent, attempt: number): Float64Array | undefined {
    const guess = scattered(this.#inward.length, attempt + 1).map((share, i) =>
      this.#inward[i] ? this.#inward[i] * Math.abs(share) : share,
    );
    for (const wall of this.#walls) addNormal(guess, -2 * Math.max(along(wall, guess), 0), wall);
    return normalise(tangent.project(guess)) > Math.sqrt(ROUNDING) ? guess : undefined;
  }

  #leastCurvature(tangent: Tangent, guess: Float64Array): Eigenpair {
    const times = (vector: Float64Array): Float64Array => {
      // Rounding leaves the tangent space, and would grow.
      const v = tangent.project(vector);
      const product = this.survey.curvatureAt(this.at.x, v);
      for (let i = 0; i < v.length; i++) product[i] += this.#bend[i] * v[i];
      return tangent.project(product);
    };
    return leastEigenpair(times, guess, stepsFor(guess.length, tangent.work));
  }

  /** The tangent space with the walls added that sign · direction runs into; false if it runs into none. */
  #blocking(
    direction: Float64Array,
    sign: number,
    isHeld: Uint8Array,
    normals: Normal[],
  ): [Uint8Array, Normal[]] | false {
    const least = BLOCKED_SHARE * largestSize(direction);
    const held = isHeld.map((was, i) => Number(was || sign * direction[i] * this.#inward[i] < -least));
    const met = this.#walls.filter((wall) => sign * along(wall, direction) > least);
    return (met.length > 0 || held.some((is, i) => is !== isHeld[i])) && [held, [...normals, ...met]];
  }

  /** Longer and longer steps, for as long as the Lagrangian does not rise. */
  #scan(direction: Float64Array, sign: number): Escape | undefined {
    const { survey, levels } = this;
    const { x, y, residual, tolerance } = this.at;
    const size = 1 + largestSize(x);
    const small = SMALL_STEP * size * Math.sqrt(x.length);
    let best: Escape | undefined;
    for (let step = FIRST_STEP; step < (best ? GROWTH * ENDLESS * size : small); step *= GROWTH) {
      const trial = survey.project(x.map((entry, i) => entry + sign * step * direction[i]));
      const there = survey.levelsAt(trial);
      let gain = levels[0] - there[0];
      let rounding = Math.abs(levels[0]);
      for (let k = 0; k < y.length; k++) {
        // Further out, the room that a step gains from a constraint is not traded back for the objective.
        if (step < small) gain += y[k] * (levels[k + 1] - there[k + 1]);
        rounding += Math.abs(y[k]) * size;
        // A tangent leaves a curved constraint by the square of the step, which the descent mends while it is small.
        const excess =
          Math.max(there[k + 1] - survey.upper[k], survey.lower[k] - there[k + 1]) - this.margin - ROUNDING * step;
        const isMendable = this.#isBinding(k)
          ? !best || step < small
          : excess < SMALL_STEP * step * Math.min(step, 1) && step < small;
        if (!(excess <= 0 || isMendable)) return best;
      }
      const noise = ROUNDING * rounding + 2 * residual * step;
      if (!(gain > (best ? best.gain : -noise))) return best;
      if (gain > noise + tolerance * step)
        best = { x: trial, gain, distance: norm(trial.map((entry, i) => entry - x[i])) };
    }
    return best;
  }
}
