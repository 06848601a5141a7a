// Takes the values of some nodes of a model's graph, at any point, with the problem's present numbers.
import type { Graph } from "../graph/graph.js";
import type { Node } from "../graph/node.js";
import type { Address } from "../kernel/kernel.js";
import { Assembler, type Assembly } from "./assembler.js";
import type { Layout } from "./layout.js";

export class Meter {
  readonly #program: Assembly;
  readonly #addresses: readonly Address[];

  constructor(
    private readonly layout: Layout,
    graph: Graph,
    private readonly nodes: readonly Node[],
  ) {
    const assembler = new Assembler(layout, graph.nodes, nodes);
    this.#addresses = nodes.map((node) => assembler.keep(node));
    this.#program = assembler.finish();
  }

  /** Takes up the problem's present numbers. */
  refresh(): void {
    const { address, count } = this.#program.setup;
    if (count > 0) this.layout.arena.kernel.run(address, count, 0, 0);
  }

  measure(point: Address): void {
    const { address, count } = this.#program.body;
    if (count > 0) this.layout.arena.kernel.run(address, count, point, 0);
  }

  /** Writes the values of node `k`, as the instance `index` of `into`. */
  copy(k: number, into: Float64Array, index = 0): void {
    const { length } = this.nodes[k];
    this.layout.arena.heap.copyOut(this.#addresses[k], into, index * length, length);
  }

  /** Adds the values of node `k` to `into`, from `at` on. */
  add(k: number, into: Float64Array, at: number): void {
    const { numbers } = this.layout.arena.heap;
    for (let i = 0, first = this.#addresses[k] / 8; i < this.nodes[k].length; i++) into[at + i] += numbers[first + i];
  }

  /** A view, which lasts until the next allocation. */
  values(k: number): Float64Array {
    const first = this.#addresses[k] / 8;
    return this.layout.arena.heap.numbers.subarray(first, first + this.nodes[k].length);
  }
}
