// Looks for an owner of an objective that would gain by leaving an answer. The curvature says where to look, and the
// objective's own values decide.

import { toCsr } from "../../base/matrix.js";
import { joined, ramp } from "../../graph/indices.js";
import type { Inequality } from "../../inequality/inequality.js";
import { Convexity } from "../../linear/convexity.js";
import { CurvatureTest } from "../../linear/curvature.js";
import type { Objectives } from "../../problem/checked.js";
import type { CompiledModel } from "../compiled.js";
import type { Gain, Standing } from "./deviation.js";
import { APPROACHING, Deviation } from "./deviation.js";
import type { Levels } from "./levels.js";
import { ownerAt } from "./levels.js";

/** The most owners whose slopes are probed, and the most in doubt that are examined. */
const MOST_PROBED = 8;
const MOST_EXAMINED = 32;
/** The directions in which a slope is probed, where a kink may be a ridge. Elsewhere one will do. */
const RIDGE_PROBES = 32;
/** Directions of least curvature that are tried for one owner, and the rounds of inverse iteration for each. */
const ATTEMPTS = 4;
const ROUNDS = 12;
/** An owner in doubt with up to this many coordinates also tries each by itself. */
const FEW_COORDINATES = 12;

/** The moves of all the owners who gain, made together. The rest is of the first of them. */
export interface Escape {
  readonly x: Float64Array;
  readonly owner: number;
  readonly isCertain: boolean;
  /** A gain up to this is no gain. */
  readonly slack: number;
}

/** Numbers of either sign and of a size from ½ to 1, with no simple relation between them. */
export function scattered(index: number, seed: number): number {
  const share = (Math.sin(12.9898 * index + 78.233 * seed + 1) * 43758.5453) % 1;
  return (share + Math.sign(share)) / 2;
}

export class EscapeSearch {
  private readonly objectives: Objectives;
  /** The coordinates of each owner, from `indptr[owner]` on. */
  private readonly controls: ReturnType<typeof toCsr>;

  constructor(
    private readonly vi: Inequality,
    private readonly model: CompiledModel,
    private readonly levels: Levels,
  ) {
    this.objectives = vi.problem.objectives as Objectives;
    const { owners, count } = this.objectives;
    this.controls = toCsr(count, (visit) => {
      for (let i = 0; i < model.dimension; i++) if (owners[i] >= 0) visit(owners[i], i, 0);
    });
  }

  coordinatesOf(owner: number): Int32Array {
    const { indices, indptr } = this.controls;
    return indices.subarray(indptr[owner], indptr[owner + 1]);
  }

  find(at: Standing): Escape | undefined {
    const { vi } = this;
    const { count, hasRidges, isSmooth } = this.objectives;
    const gains = new Map<number, Gain>();
    const probed = Math.min(count, MOST_PROBED);
    for (let k = 0; k < probed; k++) {
      const owner = Math.floor((k * count) / probed);
      const deviation = this.deviationOf(at, owner);
      for (let probe = 0; probe < (hasRidges ? RIDGE_PROBES : 1) && !gains.has(owner); probe++) {
        // Most leave some coordinates alone, which may lie in valleys.
        const guess = this.guess(at, owner, -probe).map((entry, i) =>
          Math.abs(scattered(i, 99 + probe)) > 0.5 + (probe % 4) / 8 ? entry : 0,
        );
        const way = this.bothWays(at, guess).find((direction) => deviation.slopesDown(direction));
        const gain = way && deviation.scan(way);
        if (gain) gains.set(owner, gain);
      }
    }
    // The selections of a kink within a kink can offset a negative eigenvalue. A small model need not rely on that count.
    const isAlwaysInDoubt = hasRidges || (!isSmooth && this.model.dimension <= FEW_COORDINATES);
    const test = vi.once(Convexity.of).holds() ? undefined : vi.once(CurvatureTest.of);
    for (
      let examined = 0, first = 0;
      examined < MOST_EXAMINED && (examined > 0 || test?.placeAt(at.answer));
      examined++
    ) {
      const owner = isAlwaysInDoubt ? first : (test as CurvatureTest).ownerInDoubt(first);
      if (owner < 0 || owner >= count) break;
      const gain = gains.has(owner) ? undefined : this.examine(at, owner, test as CurvatureTest);
      if (gain) gains.set(owner, gain);
      first = owner + 1;
    }
    return gains.size > 0 ? this.together(at, gains) : undefined;
  }

  private examine(at: Standing, owner: number, test: CurvatureTest): Gain | undefined {
    const deviation = this.deviationOf(at, owner);
    const scan = (direction: Float64Array): Gain | undefined => {
      const [forth, back] = this.bothWays(at, direction);
      return forth && (deviation.scan(forth) ?? deviation.scan(back));
    };
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      // One round only keeps a guess to the constraints, and it then crosses any ridge.
      const rounds = this.objectives.hasRidges && attempt % 2 === 1 ? 1 : ROUNDS;
      const { direction, isNegative } = test.leastCurvature(owner, this.guess(at, owner, attempt + 1), rounds);
      const gain = scan(this.filled(at, owner, (i) => direction[i]));
      if (gain) return gain;
      if (isNegative) test.holdBlocked(1);
    }
    // A plateau has no curvature to go by.
    const { start } = this.vi.problem;
    const coordinates = this.coordinatesOf(owner);
    let gain = deviation.scan(
      this.filled(at, owner, (i) => start[i] - at.x[i]),
      APPROACHING,
    );
    for (const j of coordinates.length > FEW_COORDINATES ? [] : coordinates) {
      if (!gain?.isCertain) gain = scan(this.filled(at, owner, (i) => Number(i === j)));
      if (!gain?.isCertain)
        gain = deviation.scan(
          this.filled(at, owner, (i) => (i === j ? -at.x[j] : 0)),
          APPROACHING,
        );
    }
    return gain?.isCertain ? gain : undefined;
  }

  private filled({ x }: Standing, owner: number, entryOf: (coordinate: number) => number): Float64Array {
    const direction = new Float64Array(x.length);
    for (const i of this.coordinatesOf(owner)) direction[i] = entryOf(i);
    return direction;
  }

  /** A scattered direction that leans away from the bounds. */
  private guess(at: Standing, owner: number, seed: number): Float64Array {
    const { vi } = this;
    const { x } = at;
    const guess = this.filled(at, owner, (i) => scattered(i, seed) * Math.max(Math.abs(x[i]), 1));
    vi.trialPoint.copyFrom(at.answer.point);
    const point = vi.trialPoint.values;
    for (let i = 0; i < x.length; i++) point[i] += 1e-3 * guess[i];
    vi.project(vi.trialPoint);
    return guess.map((entry, i) =>
      Math.abs(vi.trialPoint.values[i] - x[i]) < 1e-4 * Math.abs(entry) ? -entry : entry,
    );
  }

  /** A direction in units of the coordinates' sizes, and its opposite. The first leads toward the start. None for 0. */
  private bothWays({ x }: Standing, direction: Float64Array): Float64Array[] {
    const { start } = this.vi.problem;
    let [size, toward] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      size = Math.max(size, Math.abs(direction[i]) / Math.max(Math.abs(x[i]), 1));
      toward += direction[i] * (start[i] - x[i]);
    }
    const units = size > 0 && size < Infinity ? (toward < 0 ? [-size, size] : [size, -size]) : [];
    return units.map((unit) => direction.map((entry) => entry / unit));
  }

  private deviationOf(at: Standing, owner: number): Deviation {
    const { players, constraints } = this.model.source;
    const { player, member } = ownerAt(this.model.source, owner);
    let first = 0;
    const runs = constraints.map(({ node: { length }, player: bound }) => {
      const width =
        bound === undefined ? length : bound === player ? length / (players[player].members?.count ?? 1) : 0;
      first += length;
      return ramp(width, first - length + (bound === player ? member * width : 0));
    });
    return new Deviation(this.vi, this.levels, at, owner, joined(runs));
  }

  /** The members of a family that stand where one who gains does are taken to gain as it does. */
  private together(at: Standing, gains: ReadonlyMap<number, Gain>): Escape {
    const { source } = this.model;
    const x = at.x.slice();
    const placeOf = (owner: number, player: number): string =>
      `${player} ${Array.from(this.coordinatesOf(owner), (i) => at.x[i])}`;
    const moves = new Map<string, number[]>();
    for (const [owner, gain] of gains) {
      const { player } = ownerAt(source, owner);
      if (source.players[player].members)
        moves.set(
          placeOf(owner, player),
          Array.from(this.coordinatesOf(owner), (i) => gain.x[i]),
        );
    }
    for (let owner = 0; owner < this.objectives.count; owner++) {
      const move = moves.size > 0 ? moves.get(placeOf(owner, ownerAt(source, owner).player)) : undefined;
      for (const [k, i] of this.coordinatesOf(owner).entries()) x[i] = gains.get(owner)?.x[i] ?? move?.[k] ?? x[i];
    }
    const [owner, { isCertain }] = [...gains].find(([, gain]) => gain.isCertain) ?? [...gains][0];
    return { x, owner, isCertain, slack: this.deviationOf(at, owner).slack };
  }
}
