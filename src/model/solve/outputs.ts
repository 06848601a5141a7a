// What a model's results show.

import { ProblemError } from "../../base/error.js";
import { choices, unexpected } from "../../base/messages.js";
import { type Shape, sizeOf } from "../../base/shape.js";
import { joined, ramp } from "../../graph/indices.js";
import type { Node } from "../../graph/node.js";
import type { Inequality } from "../../inequality/inequality.js";
import type { Part, Vectors } from "../../inequality/readout.js";
import { nodePart } from "../../inequality/readout.js";
import type { CompiledModel, Output } from "../../model/compiled.js";
import type { Values } from "../../problem/result.js";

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

/** The name of an output among a readout's parts. */
function keyOf({ group, name }: Shown): string {
  return `${group}.${name}`;
}

/** The model's own vectors in place of the compiled problem's. */
export function modelParts(
  { lifting }: Inequality,
  model: CompiledModel,
  shown: readonly Shown[],
): Record<string, Part> {
  const { graph, objective } = model.source;
  const { dimension: length, multipliers, value } = model;
  const partOf = (node: Node): Part =>
    node.operation === "point" ? { of: "point", start: node.start, length: node.length } : nodePart(node);
  const places = value && joined(value.map(({ start, node }) => ramp(node.length, start)));
  return {
    x: { of: "point", start: 0, length },
    value: value
      ? nodePart(graph.scatter(graph.join(value.map(({ node }) => node)), places as Int32Array, length))
      : { of: "value", start: lifting.ownValueStart, length },
    ...(multipliers && { multipliers: partOf(multipliers) }),
    ...(objective && { objective: partOf(objective) }),
    ...Object.fromEntries(shown.map((output) => [keyOf(output), { ...partOf(output.node), shape: output.shape }])),
  };
}

/** An object that has a readout's vectors among its fields, with the outputs moved into `named` and `prices`. */
export function grouped<Value>(
  flat: object,
  shown: readonly Shown[],
  read: (values: Float64Array, shape: Shape) => Value,
): object {
  const all = flat as Vectors;
  const groups: Record<Output["group"], [string, Value][]> = { named: [], prices: [] };
  for (const output of shown) groups[output.group].push([output.name, read(all[keyOf(output)], output.shape)]);
  const rest = Object.fromEntries(Object.entries(all).filter(([key]) => !key.includes(".")));
  return { ...rest, named: Object.fromEntries(groups.named), prices: Object.fromEntries(groups.prices) };
}

export function nested(values: Float64Array, [first, ...rest]: Shape): Values {
  if (rest.length === 0) return first ? Array.from(values) : values[0];
  const width = sizeOf(rest);
  return Array.from({ length: first.size }, (_, i) => nested(values.subarray(i * width, (i + 1) * width), rest));
}
