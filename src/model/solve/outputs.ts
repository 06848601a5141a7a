// What a model's results show, and the room for them.

import { ProblemError } from "../../base/error.js";
import { choices, unexpected } from "../../base/messages.js";
import { type Shape, sizeOf } from "../../base/shape.js";
import type { Node } from "../../graph/node.js";
import type { CompiledModel, Output } from "../../model/compiled.js";
import type { BatchResult, Values } from "../../problem/result.js";

export type Shown = Output & { readonly node: Node };

/** Those that `names` lists, or without it all that can be held, which leaves out a sparse or a vast matrix. */
export function shownOf({ outputs = [], multipliers }: CompiledModel, names: readonly string[] | undefined): Shown[] {
  const known = new Set(outputs.map(({ name }) => name));
  for (const [k, name] of names?.entries() ?? []) {
    if (known.has(name)) continue;
    throw unexpected(
      `options.outputs[${k}]`,
      name,
      `a variable, a "where" entry or a constraint: ${choices(name, [...known])}`,
    );
  }
  const wanted = names && new Set(names);
  return outputs.flatMap((output) => {
    if (wanted?.has(output.name) === false) return [];
    try {
      return { ...output, node: output.nodeOf(multipliers) };
    } catch (error) {
      if (wanted || !(error instanceof ProblemError)) throw error;
      return [];
    }
  });
}

export type ModelArrays = Pick<BatchResult, "x" | "value" | "multipliers" | "objective"> &
  Record<Output["group"], Record<string, Float64Array>>;

export function groupsOf<Value>(
  shown: readonly Shown[],
  read: (output: Shown) => Value,
): Record<Output["group"], Record<string, Value>> {
  const group = (wanted: Output["group"]): Record<string, Value> =>
    Object.fromEntries(shown.filter((output) => output.group === wanted).map((output) => [output.name, read(output)]));
  return { named: group("named"), prices: group("prices") };
}

/** Room for `count` instances. An array of `from` that has the right length is taken as it is. */
export function arraysFor(
  model: CompiledModel,
  shown: readonly Shown[],
  count: number,
  from: Partial<ModelArrays> = {},
): ModelArrays {
  const room = (width: number, given?: Float64Array): Float64Array =>
    given?.length === count * width ? given : new Float64Array(count * width);
  return {
    x: room(model.dimension, from.x),
    value: room(model.dimension, from.value),
    ...(model.multipliers && { multipliers: room(model.multipliers.length, from.multipliers) }),
    ...(model.source.objective && { objective: room(1) }),
    ...groupsOf(shown, ({ shape }) => room(sizeOf(shape))),
  };
}

export function nested(values: Float64Array, [first, ...rest]: Shape): Values {
  if (rest.length === 0) return first ? Array.from(values) : values[0];
  const width = sizeOf(rest);
  return Array.from({ length: first.size }, (_, i) => nested(values.subarray(i * width, (i + 1) * width), rest));
}
