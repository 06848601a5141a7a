// Constants whose signs a finding rests on, which a change of parameters may turn.

import type { Node } from "../graph/node.js";
import type { Inequality } from "./inequality.js";
import { Meter } from "./meter.js";

export class Assumptions {
  private readonly all?: Node;
  private readonly meter?: Meter;

  constructor({ layout, lifting: { graph } }: Inequality, nodes: readonly Node[]) {
    if (nodes.length === 0) return;
    this.all = graph.join(nodes);
    this.meter = new Meter(layout, graph, [this.all]);
  }

  /** Whether none has a negative entry now. */
  hold(): boolean {
    return (
      this.meter
        ?.refresh()
        .values(this.all as Node)
        .every((value) => value >= 0) ?? true
    );
  }
}
