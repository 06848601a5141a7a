import { Contraction } from "../methods/contraction.js";
import { doubleProjection } from "../methods/double-projection.js";
import { fangChenYang } from "../methods/fang-chen-yang.js";
import { hyperplane } from "../methods/hyperplane.js";
import { korpelevich } from "../methods/korpelevich.js";
import type { Method } from "../methods/method.js";
import { OwnStepper } from "../methods/own.js";
import { segment } from "../methods/segment.js";
import type { Method as MethodName, OwnMethod } from "../problem/options.js";
import { Auto } from "../stages/auto.js";
import type { Repertoire } from "../stages/stage.js";

const METHOD_BY_NAME: Record<Exclude<MethodName, "auto">, Method> = {
  "fang-chen-yang": fangChenYang,
  contraction: (vi, trajectory, options) => new Contraction(vi, trajectory, options),
  korpelevich,
  hyperplane,
  "double-projection": doubleProjection,
  segment,
};

export function methodOf(method: MethodName | OwnMethod, repertoire: Repertoire): Method {
  if (method === "auto") return (vi, trajectory, options) => new Auto(vi, trajectory, options, repertoire);
  return typeof method === "string"
    ? METHOD_BY_NAME[method]
    : (vi, trajectory) => new OwnStepper(vi, trajectory, method);
}
