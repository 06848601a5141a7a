import { checkData } from "../model/input.js";
import type { Model } from "../model/types.js";
import type { Problem } from "../problem/types.js";
import { parseJson } from "./json.js";

/**
 * The problem or model that a JSON text holds, as plain data: `parseProblem<Model>` types it as a model.
 * Throws a ProblemError whose path is a line and column for broken
 * JSON, or the field for an invalid problem. It opens no file, so it refuses a link; formulas are parsed by `solve`.
 */
export function parseProblem<Kind extends Problem | Model = Problem>(text: string): NoInfer<Kind> {
  const problem = parseJson(text);
  checkData(problem);
  return problem as Kind;
}
