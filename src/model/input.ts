// Wherever a problem is taken, a model is too.

import { Graph } from "../graph/graph.js";
import { refuseCustomSet, refuseFunctions } from "../problem/validation/portable.js";
import { checkProblem } from "../problem/validation/validate.js";
import { compileGraphModel } from "./compile/compile.js";
import type { CompiledInput } from "./compiled.js";
import { modelTarget } from "./paths.js";
import { translate } from "./translate.js";
import { type CheckedModel, checkModel, isModel } from "./validation/validate.js";

export function compileModel(model: CheckedModel): CompiledInput {
  const graph = new Graph();
  const translation = translate(graph, model);
  const problem = compileGraphModel(translation.nodes);
  const targetOf = (path: string) => modelTarget(model, translation, problem.set, path);
  const coldStart = model.ownStart && problem.start.map((entry, i) => (model.ownStart?.[i] ?? entry) || 0);
  return { ...problem, coldStart, targetOf, model: { ...problem.model, outputs: translation.outputs } };
}

/** A problem or a model, as a checked problem. */
export function checkInput(input: unknown): CompiledInput {
  return isModel(input) ? compileModel(checkModel(input)) : checkProblem(input);
}

/** Checks the data, but reads no formula. With an `action`, such as "saved", it also refuses what holds functions. */
export function checkData(input: unknown, action?: string): void {
  if (isModel(input)) {
    for (const { name, set } of checkModel(input).variables.values()) {
      if (set && action) refuseCustomSet(set, `variables.${name}.set`, action);
    }
  } else if (action) refuseFunctions(checkProblem(input), action);
  else checkProblem(input);
}
