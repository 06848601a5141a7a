// What keeps a graph of millions of nodes within the JavaScript heap.
import { oldGenerationBytes } from "../base/heap.js";
import type { Node } from "./node.js";

/** What a node takes of the heap at the peak of any work on its graph, and what is left for all else. */
const NODE_BYTES = 220;
const RESERVED_BYTES = 2 ** 24;
/** So many fit any heap, and no graph has more than the greater number. */
export const FEW_NODES = 2 ** 18;
const MOST_NODES = 2 ** 24;

interface Host {
  process?: { getBuiltinModule?(name: "v8"): { getHeapStatistics(): { heap_size_limit: number } } | undefined };
  performance: { memory?: { jsHeapSizeLimit: number } };
}

/** Running out of heap ends the process, so where the host tells its size, a graph is refused in time. */
export function nodeLimit(): number {
  const { process, performance } = globalThis as unknown as Host;
  const bytes =
    process?.getBuiltinModule?.("v8")?.getHeapStatistics().heap_size_limit ?? performance.memory?.jsHeapSizeLimit;
  const room = oldGenerationBytes(bytes ?? Infinity) - RESERVED_BYTES;
  return Math.min(MOST_NODES, Math.max(FEW_NODES, Math.floor(room / NODE_BYTES)));
}

/** Nodes by their operation and their one or two operands. It takes a quarter of the memory of a Map. */
export class NodeTable {
  private slots = new Array<Node | undefined>(16).fill(undefined);
  private count = 0;

  /** With `commutes`, the operands may be in either order. */
  find(operation: Node["operation"], a: Node, b: Node, commutes: boolean): Node | undefined {
    const { slots } = this;
    for (let at = this.slotOf(a, b); slots[at]; at = (at + 1) & (slots.length - 1)) {
      const node = slots[at] as Node;
      if (node.operation !== operation) continue;
      const { operands } = node;
      const first = operands[0];
      const second = operands[operands.length - 1];
      if ((first === a && second === b) || (commutes && first === b && second === a)) return node;
    }
    return undefined;
  }

  add(node: Node): void {
    if (2 * ++this.count > this.slots.length) {
      const full = this.slots;
      this.slots = new Array<Node | undefined>(2 * full.length).fill(undefined);
      for (const known of full) if (known) this.place(known);
    }
    this.place(node);
  }

  private place(node: Node): void {
    const { slots } = this;
    let at = this.slotOf(node.operands[0], node.operands[node.operands.length - 1]);
    while (slots[at]) at = (at + 1) & (slots.length - 1);
    slots[at] = node;
  }

  /** Fibonacci hashing. */
  private slotOf(a: Node, b: Node): number {
    const mixed = Math.imul(Math.max(a.id, b.id), 0x85ebca6b) ^ Math.min(a.id, b.id);
    return Math.imul(mixed, 0x9e3779b1) >>> (Math.clz32(this.slots.length) + 1);
  }
}
