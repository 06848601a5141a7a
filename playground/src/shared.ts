// What the page shares with the command, and the package does not export.

export { type Axis, entryName, placesOf, sizeOf } from "../../build/js/base/shape.js";
export { solveReadably } from "../../build/js/formats/answer/readable.js";
export type { AnswerTable } from "../../build/js/formats/answer/tables.js";
export { decodeText } from "../../build/js/formats/decode.js";
export { followLinks } from "../../build/js/formats/links.js";
export { openProblem, outputsOf } from "../../build/js/formats/opened.js";
export { checkData } from "../../build/js/model/input.js";
