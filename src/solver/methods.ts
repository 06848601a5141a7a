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
import { stagesFor } from "../stages/table.js";

const METHOD_BY_NAME: Record<MethodName, Method> = {
  auto: (vi, trajectory, options) => new Auto(vi, trajectory, options, stagesFor(vi)),
  "fang-chen-yang": fangChenYang,
  contraction: (vi, trajectory, options) => new Contraction(vi, trajectory, options),
  korpelevich,
  hyperplane,
  "double-projection": doubleProjection,
  segment,
};

export function methodOf(method: MethodName | OwnMethod): Method {
  return typeof method === "string"
    ? METHOD_BY_NAME[method]
    : (vi, trajectory) => new OwnStepper(vi, trajectory, method);
}
