export { parseMatrixMarket } from "./matrix-market.js";
export { parseProblem } from "./parse-problem.js";
export { stringifyProblem } from "./stringify-problem.js";
