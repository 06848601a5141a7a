// The direct stages of `auto`, in the order in which it tries those that suit a problem.
import type { Inequality } from "../inequality/inequality.js";
import type { Structure } from "../inequality/structure.js";
import { PivotingMethod } from "../kernel/algorithms/pivoting/pivoting.js";
import { MAX_PLACES } from "../kernel/records.js";
import { BoxPivoting } from "./box-pivoting.js";
import { InteriorPointStage } from "./interior-point.js";
import { Lookahead, whereEasy } from "./lookahead.js";
import { NewtonStage } from "./newton/stage.js";
import { PivotingStage, pivotingCost } from "./pivoting.js";
import type { StageKind } from "./stage.js";

/** Up to this size, Newton's method costs so little that nothing is tried before it. */
const SMALL = 40;
/** Beyond this size, the eliminations of pivoting no longer stay in cache. */
const LARGE = 700;
/** The most pairs for which a search, or Lemke's dense tableau, is tried at all. */
const MOST_SEARCHED = 32;
const MOST_IN_TABLEAU = 1500;

const pairsOf = (s: Structure): number => s.variables + s.rows;
const isLinear = (s: Structure): boolean => s.isAffine && s.isPolyhedral && !s.isFree;
const hasNewton = (s: Structure): boolean => !s.hasCustomSet;
/** Whether a dense method of pivoting should beat the sparse methods. */
const isCheap = (method: PivotingMethod, s: Structure): boolean =>
  pairsOf(s) + 8 <= MAX_PLACES && pivotingCost(method, s) < 2e5 + 1000 * (s.entries + pairsOf(s));
const hasActiveSet = (s: Structure): boolean => s.isAffine && s.isPolyhedral && isCheap(PivotingMethod.activeSet, s);
const looksAhead = (s: Structure, { size }: Inequality): boolean =>
  size > (hasActiveSet(s) ? LARGE : SMALL) && !s.hasManyConstraints && hasNewton(s);

const lemke: StageKind["make"] = (context) => new PivotingStage(context, PivotingMethod.lemke);
const plainNewton: StageKind["make"] = (context) => new NewtonStage(context, "plain");
const sharpNewton: StageKind["make"] = (context) => new NewtonStage(context, 0);
const smoothedNewton: StageKind["make"] = (context) => new NewtonStage(context, 1);

export const STAGES: readonly StageKind[] = [
  { suits: (_, vi) => BoxPivoting.suits(vi), make: (context) => new BoxPivoting(context) },
  { suits: looksAhead, make: (context) => new Lookahead(context) },
  { suits: (s, vi) => isLinear(s) && vi.lifting.rows === 0 && looksAhead(s, vi), make: whereEasy(sharpNewton) },
  { suits: hasActiveSet, make: (context) => new PivotingStage(context, PivotingMethod.activeSet) },
  { suits: (s) => isLinear(s) && isCheap(PivotingMethod.lemke, s), make: lemke },
  {
    suits: (s) => isLinear(s) && pairsOf(s) <= MOST_SEARCHED,
    make: (context) => new PivotingStage(context, PivotingMethod.search),
  },
  { suits: (s) => !isLinear(s) && hasNewton(s), make: plainNewton },
  { suits: (s) => isLinear(s) && s.rows === 0, make: smoothedNewton },
  { suits: isLinear, make: (context) => new InteriorPointStage(context) },
  { suits: isLinear, make: sharpNewton },
  { suits: (s) => hasNewton(s) && !(isLinear(s) && s.rows === 0), make: smoothedNewton },
  { suits: (s) => isLinear(s) && !isCheap(PivotingMethod.lemke, s) && pairsOf(s) <= MOST_IN_TABLEAU, make: lemke },
];

/** The rounds that contraction starts from its own iterates, in turn, so that a failure is not merely repeated. */
export const LATER_ROUNDS: readonly (readonly StageKind["make"][])[] = [
  [sharpNewton, smoothedNewton],
  [sharpNewton, (context) => new NewtonStage(context, 0.01)],
  [plainNewton, (context) => new NewtonStage(context, 10)],
];
