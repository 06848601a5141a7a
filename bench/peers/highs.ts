// npm's highs, which is HiGHS compiled to WebAssembly, as a contender.
import { createRequire } from "node:module";
import type { Highs, ModelData } from "highs";
import { ACCEPTED_RESIDUAL } from "../support/checks.js";
import { programError } from "../support/programs.js";
import { median, type Remote } from "../support/race.js";
import type { SparseProgram } from "../support/sparse-programs.js";

const highs: Highs = await createRequire(import.meta.url)("highs")();

export const HIGHS_LIMIT_MS = 2000;
/** A first run that is this long has warmed the code enough. */
const WARM_AFTER_MS = 300;

type Settings = Readonly<Record<string, string | number>>;

/** Its defaults, and then its tightest. The regularisation of a quadratic program moves the answer by about as much. */
const TOLERANCES: readonly Settings[] = [
  {},
  { qp_regularization_value: 0 },
  { qp_regularization_value: 0, primal_feasibility_tolerance: 1e-10, dual_feasibility_tolerance: 1e-10 },
];

const LINEAR_METHODS: Readonly<Record<string, Settings>> = {
  simplex: { solver: "simplex" },
  "interior point": { solver: "ipm" },
};
const QUADRATIC_METHODS: Readonly<Record<string, Settings>> = { "active set": {} };

interface Timing {
  readonly milliseconds: number;
  /** By the benchmark's own measure. */
  readonly error: number;
  readonly ending: "optimal" | "out of time" | "failed";
}

export interface HighsContender extends Remote {
  readonly method: string;
  /** The run by which its settings were chosen. */
  readonly trial: Timing;
}

function modelOf({ matrix, offset, lower, upper, rows, rowLower, rowUpper }: SparseProgram): ModelData {
  const [numRows, numCols] = rows.shape;
  const entries = ({ indptr, indices, data }: typeof rows) => ({ starts: indptr, indices, values: data });
  return {
    numCols,
    numRows,
    colCost: offset,
    colLower: lower,
    colUpper: upper,
    rowLower,
    rowUpper,
    matrix: { format: "csr", numRows, numCols, ...entries(rows) },
    ...(matrix.data.length > 0 && { hessian: { format: "square", dimension: numCols, ...entries(matrix) } }),
  };
}

/** Only `run` is timed, on a fresh model that was passed as arrays. No text is written or parsed. */
function runOnce(program: SparseProgram, settings: Settings): Timing {
  const model = highs.createModel(modelOf(program));
  try {
    model.options.set({ output_flag: false, ...settings });
    const start = performance.now();
    const status = model.raw.run();
    const milliseconds = performance.now() - start;
    const { optimal, timeLimit } = highs.constants.modelStatus;
    const modelStatus = model.getModelStatus();
    if (status.status < 0 || modelStatus !== optimal) {
      return { milliseconds, error: Infinity, ending: modelStatus === timeLimit ? "out of time" : "failed" };
    }
    const { colValue, rowDual } = model.getSolution();
    // HiGHS's multiplier is positive at a row's lower bound.
    const error = programError(
      program,
      colValue,
      rowDual.map((dual) => -dual),
    );
    return { milliseconds, error, ending: "optimal" };
  } finally {
    model.dispose();
  }
}

function contenderFor(program: SparseProgram, method: string, choice: Settings): HighsContender {
  const tried: { settings: Settings; trial: Timing }[] = [];
  for (const tolerances of TOLERANCES) {
    const settings = { ...choice, ...tolerances };
    const trial = runOnce(program, { ...settings, time_limit: HIGHS_LIMIT_MS / 1000 });
    tried.push({ settings, trial });
    if (trial.error <= ACCEPTED_RESIDUAL || trial.ending === "out of time") break;
  }
  // A tighter setting counts only if it gains a digit, or passes.
  const { settings, trial } = tried.reduce((best, next) =>
    next.trial.error <= ACCEPTED_RESIDUAL || next.trial.error < best.trial.error / 10 ? next : best,
  );
  return {
    method,
    trial,
    needsWarmup: trial.milliseconds < WARM_AFTER_MS,
    takeTurn: (budgetMs) => {
      const runs: number[] = [];
      let spent = 0;
      while (spent < budgetMs) {
        const { milliseconds, error } = runOnce(program, settings);
        if (!(error <= Math.max(trial.error, ACCEPTED_RESIDUAL))) throw new Error("HiGHS changed its answer.");
        runs.push(milliseconds);
        spent += milliseconds;
      }
      return median(runs);
    },
  };
}

/** A contender for each of HiGHS's methods that takes the program. */
export function highsContenders(program: SparseProgram): HighsContender[] {
  const methods = program.matrix.data.length > 0 ? QUADRATIC_METHODS : LINEAR_METHODS;
  return Object.entries(methods).map(([method, choice]) => contenderFor(program, method, choice));
}
