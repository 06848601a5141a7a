// Whether a point with a small residual has settled. src/kernel/algorithms/newton/settling.ts has the tests.

import { isPast } from "../base/deadline.js";
import type { Inequality, Iterate } from "../inequality/inequality.js";
import { copyIterate } from "../inequality/trajectory.js";
import { Stepped } from "../kernel/algorithms/newton/normal-map.js";
import type { Settling } from "../kernel/algorithms/newton/settling.js";
import type { Region } from "../kernel/arena.js";
import { SETTLING } from "../kernel/layouts.js";
import { NOBODY } from "../kernel/records.js";
import { Shared } from "../kernel/shared.js";
import { Linearisation } from "../linear/linearisation.js";

/** Newton's test is made if it costs no more than this, or than this many times the evaluations so far. */
const ALLOWANCE = 1e7;
const WORK_SHARE = 2;
/** A residual above this share of the first one, or of 1, is no answer, however large the point that explains it. */
const ROUNDING_SHARE = 1e-6;
/** Nor is a point that has run off to this many times that size: one nearer may round more kindly. */
const FAR = 1e3;

export class Settler {
  /** Where the solve began. */
  readonly origin: Region;

  private shared?: Shared<Settling>;

  private constructor(private readonly vi: Inequality) {
    this.origin = vi.vector();
  }

  private get linearisation(): Linearisation | undefined {
    return this.vi.once(Linearisation.of);
  }

  static of(vi: Inequality): Settler {
    return new Settler(vi);
  }

  /** For a problem that has a linearisation. */
  get record(): Settling {
    const { map } = (this.linearisation as Linearisation).records;
    this.shared ??= new Shared(this.vi.arena, SETTLING, {
      map: map.handle,
      hasValues: this.vi.problem.objectives?.owners.includes(NOBODY) === false,
      origin: this.origin.address,
      ...this.vi.arena.vectors(this.vi.size, "kept", "reached"),
    });
    return this.shared.handle;
  }

  /** If the candidate settles, it does so at the inequality's `work`. */
  settles(candidate: Iterate): boolean {
    const { vi } = this;
    const { kernel, work, shared } = vi;
    copyIterate(candidate, work);
    const isExact = vi.structure.isBox ? candidate.residual === 0 : vi.largest(candidate.value) === 0;
    if (isExact && kernel.distance(vi.size, candidate.point.address, this.origin.address) === 0) return true;
    const budget = this.linearisation?.isLaidOut
      ? Number.MAX_VALUE
      : Math.max(ALLOWANCE, WORK_SHARE * vi.evaluations * vi.stepCost);
    const verdict = this.byNewton(candidate, budget);
    if (verdict !== undefined) return verdict;
    copyIterate(candidate, work);
    return (
      !!kernel.isSteep(shared.handle, work.point.address, work.value.address) ||
      !!this.byNewton(candidate, Number.MAX_VALUE)
    );
  }

  /** Whether only the rounding of their own terms keeps the conditions from holding, where a stage has ended. */
  holdsToRounding(iterate: Iterate): boolean {
    const { vi } = this;
    const linearisation = this.linearisation;
    const tolerance = vi.shared.get("tolerance");
    const scale = Math.max(vi.shared.get("firstResidual"), vi.largest(this.origin), 1);
    const most = vi.largest(iterate.point) <= FAR * scale ? ROUNDING_SHARE * scale : 0;
    if (!linearisation?.isLaidOut || !(iterate.residual > tolerance && iterate.residual <= most && tolerance > 0))
      return false;
    copyIterate(iterate, vi.work);
    linearisation.linearise();
    return !!vi.kernel.holdsToRounding(linearisation.records.map.handle, tolerance);
  }

  /** Undefined if that test costs more than the budget. */
  private byNewton(candidate: Iterate, budget: number): boolean | undefined {
    const { kernel, work, deadline } = this.vi;
    const linearisation = this.linearisation;
    if (!linearisation || !(linearisation.leastStepCost <= budget)) return undefined;
    const { record } = this;
    const { map } = linearisation.records;
    copyIterate(candidate, work);
    linearisation.linearise();
    map.set({ residual: work.residual });
    let stepped = kernel.beginSettling(record);
    if (stepped === Stepped.moved) {
      kernel.placeSettling(record);
      if (!(linearisation.order(budget) <= budget)) return undefined;
    }
    while (stepped === Stepped.moved && !isPast(deadline))
      stepped = linearisation.inOrder(() => kernel.stepSettling(record));
    const hasSettled = stepped === Stepped.done || (!isPast(deadline) && !!kernel.restsAnyway(record));
    work.residual = map.get("residual");
    return hasSettled;
  }
}
