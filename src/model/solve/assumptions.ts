// Constants whose signs a finding rests on, which a change of parameters may turn.
import { arraysIn } from "../../graph/constants.js";
import type { Graph } from "../../graph/graph.js";
import type { Node } from "../../graph/node.js";
import type { Layout } from "../../inequality/layout.js";
import { Meter } from "../../inequality/meter.js";

export class Assumptions {
  /** The arrays that they read. */
  readonly arrays: ReadonlySet<Float64Array>;
  readonly #meter?: Meter;

  constructor(layout: Layout, graph: Graph, nodes: readonly Node[]) {
    this.arrays = arraysIn(nodes);
    if (nodes.length > 0) this.#meter = new Meter(layout, graph, [graph.join(nodes)]);
  }

  /** Whether none has a negative entry now. */
  hold(): boolean {
    this.#meter?.refresh();
    return this.#meter?.values(0).every((value) => value >= 0) ?? true;
  }
}
