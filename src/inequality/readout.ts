// The vectors of a result, and where each comes from.

import { deadlineOf, inTime } from "../base/deadline.js";
import type { Shape } from "../base/shape.js";
import type { Node } from "../graph/node.js";
import type { Address } from "../kernel/kernel.js";
import type { Inequality, Iterate } from "./inequality.js";
import type { Lifting } from "./lifting.js";
import { Meter } from "./meter.js";

/** A run of the lifted point or of its value, or the values of a node at the point. */
export type Part = { readonly length: number; readonly shape?: Shape } & (
  | { readonly of: "point" | "value"; readonly start: number }
  | { readonly of: "node"; readonly node: Node }
);

/** Each part by its name, for one instance or for many, one after another. */
export type Vectors = Record<string, Float64Array>;

export function nodePart(node: Node): Part {
  return { of: "node", node, length: node.length };
}

/** For a node, that is where the meter leaves it. */
export function addressOf(part: Part, iterate: Iterate, meter: Meter | undefined): Address {
  return part.of === "node" ? (meter as Meter).addressOf(part.node) : iterate[part.of].address + 8 * part.start;
}

/** Those of a plain problem. */
export function plainParts({ graph, dimension, selections, rows, pick, ownValueStart }: Lifting): Record<string, Part> {
  const parts: Record<string, Part> = {
    x: { of: "point", start: 0, length: dimension },
    value: { of: "value", start: ownValueStart, length: dimension },
  };
  if (pick) parts.selection = nodePart(graph.data(pick));
  if (selections > 0) parts.selection = { of: "point", start: dimension, length: selections };
  if (rows > 0) parts.multipliers = { of: "point", start: dimension + selections, length: rows };
  return parts;
}

export class Readout {
  readonly parts: readonly (readonly [name: string, part: Part])[];
  /** The parts that are nodes. */
  readonly nodes: readonly Node[];
  private readonly meter?: Meter;

  /** A run in the kernel passes no answer at which an entry of the guard is not finite. */
  constructor(
    private readonly vi: Inequality,
    parts: Record<string, Part>,
    readonly guardOf: () => Node | undefined = () => undefined,
  ) {
    this.parts = Object.entries(parts);
    this.nodes = this.parts.flatMap(([, part]) => (part.of === "node" ? part.node : []));
    if (this.nodes.length > 0) this.meter = new Meter(vi.layout, vi.lifting.graph, this.nodes);
  }

  room(count: number): Vectors {
    const vectors: Vectors = {};
    for (const [name, { length }] of this.parts) vectors[name] = new Float64Array(count * length);
    return vectors;
  }

  /** Writes an iterate as the instance `index`. What cannot be measured in this time is NaN. */
  copy(iterate: Iterate, into: Vectors, index: number, timeoutMs: number): void {
    const meter = this.meter;
    const isMeasured = meter && inTime(deadlineOf({ timeoutMs }), () => meter.refresh().measure(iterate.point.address));
    for (const [name, part] of this.parts) {
      const { length } = part;
      if (part.of === "node" && !isMeasured) into[name].fill(NaN, index * length, (index + 1) * length);
      else this.vi.heap.copyOut(addressOf(part, iterate, meter), into[name], index * length, length);
    }
  }
}
