// `auto` with only some of its stages.
import { vi } from "vitest";
import { type Model, type Options, type Problem, prepare, type Result } from "../../src/index.js";
import { Fallback } from "../../src/stages/fallback/fallback.js";
import { JumpWatch } from "../../src/stages/jumps.js";
import { FULL_REPERTOIRE } from "../../src/stages/repertoire.js";
import type { StageKind } from "../../src/stages/stage.js";
import * as table from "../../src/stages/table.js";

const { stagesFor } = table;

function solveWith(keeps: (kind: StageKind) => boolean, problem: Problem | Model, options: Options): Result {
  const stages = FULL_REPERTOIRE.stages
    .filter(keeps)
    .map((kind) => ({ ...kind, finishers: kind.finishers?.filter(keeps) }));
  vi.spyOn(table, "stagesFor").mockImplementation((inequality) => stagesFor(inequality, stages));
  try {
    // A lone solve could reuse a solver that has other stages.
    return prepare(problem, options).solve();
  } finally {
    vi.restoreAllMocks();
  }
}

/** No other stage runs, and neither does contraction, so a jump is taken as seen. */
export function solveAlone(stage: string, problem: Problem | Model, options: Options = {}): Result {
  vi.spyOn(Fallback.prototype, "begin").mockReturnValue("stalled");
  vi.spyOn(JumpWatch.prototype, "reset").mockImplementation(function (this: JumpWatch) {
    this.jumps = 1;
  });
  return solveWith(({ name }) => name === stage, problem, options);
}

export function solveWithout(stage: string, problem: Problem | Model, options: Options = {}): Result {
  return solveWith(({ name }) => name !== stage, problem, options);
}
