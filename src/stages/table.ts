// The direct stages of `auto`, in the order in which it tries those that suit a problem. repertoire.ts adds those that only
// formulas and objectives need.

import type { Inequality } from "../inequality/inequality.js";
import type { Structure } from "../inequality/structure.js";
import { PivotingMethod } from "../kernel/algorithms/pivoting/pivoting.js";
import { MAX_PLACES } from "../kernel/records.js";
import { writeBounds } from "../problem/checked.js";
import { CuttingPlanesStage, isBlackBox } from "./cutting-planes.js";
import { InteriorPointStage } from "./interior-point.js";
import { LeastSquaresStage } from "./least-squares.js";
import { Lookahead } from "./lookahead.js";
import { dampedSteps, NewtonStage, pathSteps } from "./newton.js";
import { PivotingStage, pivotingCost } from "./pivoting.js";
import { PrincipalPivoting } from "./principal-pivoting.js";
import type { Context, StageKind } from "./stage.js";

/** Up to this size, Newton's method costs so little that nothing is tried before it. */
const SMALL = 40;
/** Beyond this size, the eliminations of pivoting no longer stay in cache. */
const LARGE = 700;
/** The most pairs for which a search is tried at all. */
const MOST_SEARCHED = 32;

const pairsOf = (s: Structure): number => s.variables + s.rows;
const isLinear = (s: Structure): boolean => s.isAffine && s.isPolyhedral && !s.isFree;
const hasNewton = (s: Structure): boolean => !s.hasCustomSet;
/** A large full matrix on a box, where a few blocked LUs beat a thousand pivots. */
const isFullBox = (s: Structure): boolean => s.rows === 0 && s.variables > LARGE && 4 * s.entries > s.variables ** 2;
/** Whether a dense method of pivoting should beat the others. */
const isCheap = (method: PivotingMethod, s: Structure): boolean =>
  !isFullBox(s) && pairsOf(s) + 8 <= MAX_PLACES && pivotingCost(method, s) < 2e5 + 1000 * (s.entries + pairsOf(s));
const hasActiveSet = (s: Structure): boolean => s.isAffine && s.isPolyhedral && isCheap(PivotingMethod.activeSet, s);

/** A start that is on no bound was chosen, and is worth staying near. */
function startsInside({ vi, checkpoints }: Context): boolean {
  const [lower, upper] = [0, 1].map(() => new Float64Array(vi.size));
  writeBounds(vi.lifting.blocks, lower, upper);
  return checkpoints.start.point.values.every((x, i) => lower[i] === upper[i] || (lower[i] < x && x < upper[i]));
}

export const NEWTON: StageKind = {
  name: "Newton",
  suits: (s) => hasNewton(s) && (!isLinear(s) || isFullBox(s)),
  make: (context) => new NewtonStage(context, dampedSteps),
  isLocal: true,
};

export const CENTRAL_PATH: StageKind = {
  name: "central path",
  suits: hasNewton,
  make: (context) => new NewtonStage(context, pathSteps),
  // On a box it takes half the steps of the interior point. It takes kinks and curved sets as they are.
  overtakes: ({ vi }, { name }) =>
    name === "interior point" ? vi.structure.rows === 0 : name === "filter" && !vi.problem.objectives?.isSmooth,
  isLocal: true,
};

export const STAGES: readonly StageKind[] = [
  {
    name: "principal pivoting",
    suits: (_, vi) => PrincipalPivoting.suits(vi),
    make: (context) => new PrincipalPivoting(context),
  },
  {
    name: "lookahead",
    suits: (s, { size }) => size > (hasActiveSet(s) ? LARGE : SMALL) && !s.hasManyConstraints && hasNewton(s),
    make: (context) => new Lookahead(context),
  },
  {
    name: "dual active set",
    suits: hasActiveSet,
    make: (context) => new PivotingStage(context, PivotingMethod.activeSet),
  },
  {
    name: "Lemke",
    suits: (s) => isLinear(s) && isCheap(PivotingMethod.lemke, s),
    make: (context) => new PivotingStage(context, PivotingMethod.lemke),
  },
  {
    name: "search",
    suits: (s) => isLinear(s) && pairsOf(s) <= MOST_SEARCHED,
    make: (context) => new PivotingStage(context, PivotingMethod.search),
  },
  NEWTON,
  { name: "interior point", suits: isLinear, make: (context) => new InteriorPointStage(context) },
  CENTRAL_PATH,
  {
    name: "Levenberg-Marquardt",
    suits: (s) => s.isBox && !s.isAffine,
    make: ({ vi }) => new LeastSquaresStage(vi),
    overtakes: (context, other) => other === CENTRAL_PATH && startsInside(context),
    finishers: [NEWTON],
  },
  {
    name: "cutting planes",
    suits: (_, vi) => isBlackBox(vi),
    make: (context) => new CuttingPlanesStage(context),
    crossesJumps: true,
  },
];

export function stagesFor(vi: Inequality, stages: readonly StageKind[]): StageKind[] {
  return stages.filter(({ suits }) => suits(vi.structure, vi));
}

/** For one solve. The last in the table move first, so that none passes a stage that overtakes it. */
export function inOrder(stages: readonly StageKind[], context: Context): readonly StageKind[] {
  let order = stages;
  for (let k = stages.length - 1; k > 0; k--) {
    const kind = stages[k];
    const from = kind.overtakes ? order.indexOf(kind) : 0;
    let to = 0;
    while (to < from && !kind.overtakes?.(context, order[to])) to++;
    if (to < from) order = [...order.slice(0, to), kind, ...order.slice(to).filter((other) => other !== kind)];
  }
  return order;
}
