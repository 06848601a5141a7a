// The curvature of a problem's objectives, by the inertia of its symmetric system.

import { COST } from "../inequality/costs.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";
import type { SecondOrder } from "../kernel/algorithms/program/curvature.js";
import type { Region } from "../kernel/arena.js";
import { SECOND_ORDER } from "../kernel/layouts.js";
import { EVERYBODY } from "../kernel/records.js";
import { Shared } from "../kernel/shared.js";
import type { Objectives } from "../problem/checked.js";
import { Linearisation } from "./linearisation.js";
import { SymmetricSystem } from "./symmetric.js";

/** A test is left out if one factorisation would cost more than this, some ten seconds. */
const MOST_COST = 1e10;
/** One search for an owner in doubt may take this many factorisations, or as many more as this cost allows. */
const LEAST_SEARCH = 24;
const SEARCH_COST = 1e8;

export class CurvatureTest {
  private readonly record: Shared<SecondOrder>;
  private readonly direction: Region;

  private constructor(
    private readonly vi: Inequality,
    private readonly linearisation: Linearisation,
    private readonly symmetric: SymmetricSystem,
  ) {
    const { owners, count } = vi.problem.objectives as Objectives;
    const all = new Int32Array(vi.size).fill(EVERYBODY);
    all.set(owners);
    this.direction = vi.vector();
    this.record = new Shared(vi.arena, SECOND_ORDER, {
      map: linearisation.records.map.handle,
      symmetric: symmetric.record.handle,
      owners: vi.arena.store(all),
      ownerCount: count,
      slopes: vi.vector().address,
    });
  }

  /** For a problem that has objectives. */
  static of(vi: Inequality): CurvatureTest | undefined {
    const linearisation = vi.once(Linearisation.of);
    if (!linearisation || !(linearisation.leastStepCost < MOST_COST)) return undefined;
    return new CurvatureTest(vi, linearisation, vi.once(SymmetricSystem.of));
  }

  /** Whether the Hessian at the inequality's `work`, taken with no bound or constraint, is semidefinite for every owner. */
  isConvex(): boolean {
    const { kernel } = this.vi;
    if (!this.linearise()) return false;
    kernel.placeAnywhere(this.record.handle);
    return kernel.ownerInDoubt(this.record.handle, 0, 1) < 0;
  }

  /** Readies the other tests for an answer. False if they would cost too much. */
  placeAt(answer: Iterate): boolean {
    copyIterate(answer, this.vi.work);
    if (!this.linearise()) return false;
    this.vi.kernel.placeCurvature(this.record.handle, answer.residual);
    return true;
  }

  /** The first owner from this one on that may not be at a strict minimum, or −1. */
  ownerInDoubt(first: number): number {
    return this.vi.kernel.ownerInDoubt(this.record.handle, first, -1);
  }

  /**
   * A direction in which an owner can move, from a guess in its own coordinates, and whether some curvature is negative.
   * Each round turns it further toward the least curvature.
   */
  leastCurvature(owner: number, guess: Float64Array, rounds: number): { direction: Float64Array; isNegative: boolean } {
    const { kernel } = this.vi;
    const isNegative = !!kernel.curvesDownward(this.record.handle, owner);
    this.direction.values.fill(0).set(guess);
    kernel.findLeastCurvature(this.record.handle, this.direction.address, rounds);
    return { direction: this.direction.values.slice(0, guess.length), isNegative };
  }

  /** From now on, holds what the last direction, with this sign, pushes through a bound. False if there is none. */
  holdBlocked(sign: number): boolean {
    return this.vi.kernel.holdBlocked(this.record.handle, this.direction.address, sign) > 0;
  }

  private linearise(): boolean {
    const cost = this.symmetric.order(MOST_COST);
    if (!(cost <= MOST_COST)) return false;
    this.linearisation.linearise();
    const each = cost + COST.newton + 4 * COST.newtonEntry * (this.linearisation.entries + this.linearisation.size);
    this.record.set({ budget: Math.max(LEAST_SEARCH, Math.floor(SEARCH_COST / each)) });
    return true;
  }
}
