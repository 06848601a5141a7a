// What `auto` has in the main entry, which knows formulas and objectives.

import type { Run } from "../inequality/run.js";
import { Convexity } from "../linear/convexity.js";
import { solveInLanes } from "./lanes/lanes.js";
import { ProgramStage } from "./program.js";
import type { Context, Repertoire, StageKind } from "./stage.js";
import { CENTRAL_PATH, NEWTON, STAGES } from "./table.js";

/** Newton's method goes to any point at which the conditions hold. That will do from an earlier answer, with its multipliers. */
function needsDescent({ vi, startKind }: Context): boolean {
  if (vi.once(Convexity.of).holds()) return false;
  return startKind !== "given" || !vi.problem.objectives?.guesses?.some(Boolean);
}

const FILTER: StageKind = {
  name: "filter",
  suits: (s, { problem }) => !s.hasCustomSet && problem.objectives?.program !== undefined,
  make: (context) => new ProgramStage(context),
  overtakes: needsDescent,
  finishers: [NEWTON, CENTRAL_PATH],
};

export const FULL_REPERTOIRE: Repertoire = {
  stages: STAGES.flatMap((kind) => (kind === CENTRAL_PATH ? [FILTER, kind] : kind)),
  openRun(run: Run): boolean {
    solveInLanes(run);
    return run.vi.once(Convexity.of).holdsThroughout(run);
  },
};
