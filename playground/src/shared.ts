// What the page shares with the command, and the package does not export.
export { solveReadably } from "../../dist/formats/answer/readable.js";
export type { AnswerTable } from "../../dist/formats/answer/tables.js";
export { followLinks } from "../../dist/formats/links.js";
export { openProblem, outputsOf } from "../../dist/formats/opened.js";
export { entryName, sizeOf } from "../../dist/problem/shape.js";
