// The pairs of a member and an entry at which a node's value is wanted.
import { toCsr } from "../../base/matrix.js";
import { joined, picked, ramp } from "../../graph/indices.js";

/** Pair k stands for the entry entries[k] of a node, when the member members[k] alone deviates. */
export interface Pairs {
  readonly members: Int32Array;
  readonly entries: Int32Array;
}

export function pairsAt({ members, entries }: Pairs, places: Int32Array): Pairs {
  return { members: picked(members, places), entries: picked(entries, places) };
}

/** A stable sort of `order` by keys below `count`. */
function sortedBy(keys: Int32Array, count: number, order: Int32Array): Int32Array {
  if (order.every((k, at) => at === 0 || keys[order[at - 1]] <= keys[k])) return order;
  return toCsr(count, (visit) => {
    for (const k of order) visit(keys[k], k, 0);
  }).indices;
}

/** All that is asked of one node, with each pair once. They keep the order of asking, so most need no gathering. */
export class Demand {
  readonly pairs: Pairs;
  /** For each pair that was asked for, one request after another, its place in `pairs`. */
  readonly slots: Int32Array;
  /** The places in `pairs` by entry and then by member, and where each entry's begin. */
  readonly sorted: Int32Array;
  readonly #starts: Int32Array;

  constructor(requests: readonly Pairs[], memberCount: number, length: number) {
    const members = joined(requests.map((request) => request.members));
    const entries = joined(requests.map((request) => request.entries));
    const order = sortedBy(entries, length, sortedBy(members, memberCount, ramp(members.length)));
    const originals = new Int32Array(order.length);
    this.#starts = new Int32Array(length + 1);
    for (let at = 0; at < order.length; at++) {
      const [k, before] = [order[at], order[Math.max(at - 1, 0)]];
      const isRepeat = at > 0 && members[k] === members[before] && entries[k] === entries[before];
      originals[k] = isRepeat ? originals[before] : k;
      if (!isRepeat) this.#starts[entries[k] + 1]++;
    }
    for (let entry = 0; entry < length; entry++) this.#starts[entry + 1] += this.#starts[entry];

    const distinct = new Int32Array(this.#starts[length]);
    const slots = new Int32Array(order.length);
    for (let k = 0, count = 0; k < order.length; k++) {
      if (originals[k] === k) distinct[count] = k;
      slots[k] = originals[k] === k ? count++ : slots[originals[k]];
    }
    this.slots = slots;
    this.pairs = pairsAt({ members, entries }, distinct);
    this.sorted = new Int32Array(distinct.length);
    for (let at = 0, count = 0; at < order.length; at++) {
      if (originals[order[at]] === order[at]) this.sorted[count++] = slots[order[at]];
    }
  }

  /** The first place in `sorted` that has this entry and at least this member, or else the end of the entry's. */
  placeFrom(entry: number, member: number): number {
    let [low, high] = [this.#starts[entry], this.#starts[entry + 1]];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.pairs.members[this.sorted[middle]] < member) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  countAt(entry: number): number {
    return this.#starts[entry + 1] - this.#starts[entry];
  }
}
