// The pairs of a member and an entry at which a node's value is wanted.
import { joined, picked, ramp } from "../../graph/indices.js";

/** Pair k stands for the entry entries[k] of a node, when the member members[k] alone deviates. */
export interface Pairs {
  readonly members: Int32Array;
  readonly entries: Int32Array;
  /** Set if it is known that no pair comes twice. */
  readonly areDistinct?: boolean;
}

export function pairsAt({ members, entries, areDistinct }: Pairs, places: Int32Array): Pairs {
  return { members: picked(members, places), entries: picked(entries, places), areDistinct };
}

/** Where each of the keys below `count` begins, once they are sorted. */
function startsOf(keys: Int32Array, count: number): Int32Array {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  for (let key = 0; key < count; key++) starts[key + 1] += starts[key];
  return starts;
}

/** A stable counting sort of `order`, which lists each place of `keys` once. */
function sortedBy(keys: Int32Array, count: number, order: Int32Array): Int32Array {
  let rising = 1;
  while (rising < order.length && keys[order[rising - 1]] <= keys[order[rising]]) rising++;
  if (rising === order.length) return order;
  const [next, sorted] = [startsOf(keys, count), new Int32Array(order.length)];
  for (let at = 0; at < order.length; at++) sorted[next[keys[order[at]]]++] = order[at];
  return sorted;
}

/** The places of distinct pairs, `sorted` by entry and then by member, and where each entry's begin. */
class Index {
  constructor(
    readonly sorted: Int32Array,
    readonly starts: Int32Array,
    private readonly members: Int32Array,
    private readonly memberCount: number,
  ) {}

  /** The first place in `sorted` that has this entry and at least this member, or else the end of the entry's. */
  placeFrom(entry: number, member: number): number {
    let low = this.starts[entry];
    let high = this.starts[entry + 1];
    if (high - low === this.memberCount) return low + member;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.members[this.sorted[middle]] < member) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** All that is asked of one node, with each pair once. They keep the order of asking, so most need no gathering. */
export class Demand {
  readonly pairs: Pairs;
  /** For each request, the places of its pairs in `pairs`. There are none if they are those very pairs. */
  readonly slots = new Map<Pairs, Int32Array>();
  private builtIndex?: Index;

  constructor(
    requests: readonly Pairs[],
    private readonly memberCount: number,
    private readonly length: number,
  ) {
    this.pairs = requests[0];
    if (requests.length === 1 && this.pairs.areDistinct) return;
    const members = joined(requests.map((request) => request.members));
    const entries = joined(requests.map((request) => request.entries));
    const order = this.sorted({ members, entries });
    // Each is first given the place of its first coming, and then that one's slot.
    const slots = new Int32Array(order.length);
    for (let at = 0, first = order[0]; at < order.length; at++) {
      const k = order[at];
      if (members[k] !== members[first] || entries[k] !== entries[first]) first = k;
      slots[k] = first;
    }
    const distinct = new Int32Array(order.length);
    let count = 0;
    for (let k = 0; k < slots.length; k++) {
      if (slots[k] === k) distinct[count] = k;
      slots[k] = slots[k] === k ? count++ : slots[slots[k]];
    }
    const all = { members, entries, areDistinct: true };
    this.pairs = count === slots.length ? all : pairsAt(all, distinct.subarray(0, count));
    let at = 0;
    for (const request of requests) {
      this.slots.set(request, slots.subarray(at, at + request.entries.length));
      at += request.entries.length;
    }
  }

  get count(): number {
    return this.pairs.entries.length;
  }

  index(): Index {
    const { members, entries } = this.pairs;
    this.builtIndex ??= new Index(this.sorted(this.pairs), startsOf(entries, this.length), members, this.memberCount);
    return this.builtIndex;
  }

  private sorted({ members, entries }: Pairs): Int32Array {
    return sortedBy(entries, this.length, sortedBy(members, this.memberCount, ramp(members.length)));
  }
}
