// Native DAQP as a contender, through its Python package and daqp-driver.py.
import { spawnSync } from "node:child_process";
import { countWrongPrograms, type Program, sharesMatrices } from "../support/programs.js";
import { joined } from "../support/random.js";
import { paragraph } from "../support/report.js";
import { type ExternalContender, externalContenders } from "./external.js";

const PYTHON = "python3";
/** DAQP's stand-in for an absent bound. */
const FAR = 1e30;

/** If it is absent, the report says so. */
export function hasDaqp(): boolean {
  if (spawnSync(PYTHON, ["-c", "import daqp"]).status === 0) return true;
  paragraph(
    `DAQP is skipped, since \`${PYTHON}\` cannot import \`daqp\`. Install 0.8 or later from conda-forge or PyPI.`,
  );
  return false;
}

/** The file starts with the numbers of rows and of bounded variables. The answers are all the x, then all the y. */
export function daqpContender(programs: readonly Program[], isSymmetric: boolean): ExternalContender {
  const [height, size] = programs[0].rows.shape;
  const isBounded = programs.some(({ lower, upper }) => lower.some(Number.isFinite) || upper.some(Number.isFinite));
  const side = (ofVariables: Float64Array, ofRows: Float64Array): Float64Array =>
    joined([isBounded ? ofVariables : [], ofRows]).map((bound) => Math.min(Math.max(bound, -FAR), FAR));
  const records = programs.flatMap(({ matrix, offset, rows, lower, upper, rowLower, rowUpper }) => [
    matrix.data,
    offset,
    rows.data,
    side(upper, rowUpper),
    side(lower, rowLower),
  ]);
  const quadratic = sharesMatrices(programs) ? "shared" : "quadratic";
  return externalContenders([isSymmetric ? quadratic : "unsymmetric"], {
    driver: [PYTHON, "bench/peers/daqp-driver.py"],
    size,
    count: programs.length,
    numbers: joined([[height, isBounded ? size : 0], ...records]),
    countWrong: (answers, count) =>
      countWrongPrograms(programs.slice(0, count), answers.subarray(0, count * size), answers.subarray(count * size)),
  })[0];
}
