import type { Method as MethodName } from "../problem/options.js";
import { Auto } from "./auto/auto.js";
import { Contraction } from "./contraction.js";
import { doubleProjection } from "./double-projection.js";
import { fangChenYang } from "./fang-chen-yang.js";
import { hyperplane } from "./hyperplane.js";
import { korpelevich } from "./korpelevich.js";
import type { Method } from "./method.js";
import { segment } from "./segment.js";

export const METHOD_BY_NAME: Record<MethodName, Method> = {
  auto: (vi, trajectory, options) => new Auto(vi, trajectory, options),
  "fang-chen-yang": fangChenYang,
  contraction: (vi, trajectory, options) => new Contraction(vi, trajectory, options),
  korpelevich,
  hyperplane,
  "double-projection": doubleProjection,
  segment,
};
