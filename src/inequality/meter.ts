// Takes the values of some nodes of a problem's graph, at any point, with the problem's present numbers.

import type { Graph } from "../graph/graph.js";
import type { Node } from "../graph/node.js";
import type { Address } from "../kernel/kernel.js";
import type { Assembly } from "./assembler.js";
import { Assembler } from "./assembler.js";
import type { Layout } from "./layout.js";

export class Meter {
  readonly program: Assembly;
  private readonly addresses: ReadonlyMap<Node, Address>;

  constructor(
    private readonly layout: Layout,
    graph: Graph,
    nodes: readonly Node[],
  ) {
    const assembler = new Assembler(layout, graph.nodes, nodes);
    this.addresses = new Map(nodes.map((node) => [node, assembler.keep(node)]));
    this.program = assembler.finish();
  }

  /** Takes up the problem's present numbers. */
  refresh(): this {
    const { address, count } = this.program.setup;
    if (count > 0) this.layout.arena.kernel.run(address, count, 0, 0);
    return this;
  }

  measure(point: Address): this {
    const { address, count } = this.program.body;
    if (count > 0) this.layout.arena.kernel.run(address, count, point, 0);
    return this;
  }

  addressOf(node: Node): Address {
    return this.addresses.get(node) as Address;
  }

  /** A view, which lasts until the next allocation. */
  values(node: Node): Float64Array {
    const first = this.addressOf(node) / 8;
    return this.layout.arena.heap.numbers.subarray(first, first + node.length);
  }
}
