// A problem or a model, checked, with the model's own terms kept beside what it was compiled to.
import type { CompiledInput, Output } from "../model/compiled.js";
import { compileModel } from "../model/input.js";
import { type CheckedModel, checkModel, isModel } from "../model/validation/validate.js";
import { checkProblem } from "../problem/validation/validate.js";

export interface Opened extends CompiledInput {
  /** The model as it was written. */
  readonly written?: CheckedModel;
}

export function openProblem(input: unknown): Opened {
  if (!isModel(input)) return checkProblem(input);
  const written = checkModel(input);
  return { ...compileModel(written), written };
}

/** A model's variables, `where` entries and constraints. */
export const outputsOf = ({ model }: CompiledInput): readonly Output[] => model?.outputs ?? [];
