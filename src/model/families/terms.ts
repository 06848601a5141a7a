// The terms of a total that each pair of a demand takes.
import { picked } from "../../graph/indices.js";
import type { Demand, Pairs } from "./demand.js";
import type { EachTerm, Movers } from "./influence.js";

export interface Census {
  /** The terms of the total, and all those of the entries that are wanted, once for each pair. */
  readonly stored: number;
  readonly all: number;
  /** Those of them that the pair's member may move. */
  readonly moved: number;
  /** Whether some pair has a term that only other members move. */
  readonly hasOthers: boolean;
}

export function censusOf(eachTerm: EachTerm, { first, last, step }: Movers, demand: Demand): Census {
  const index = demand.index();
  const { starts } = index;
  const census = { stored: 0, all: 0, moved: 0, hasOthers: false };
  eachTerm((entry, place) => {
    const wanted = starts[entry + 1] - starts[entry];
    census.stored++;
    census.all += wanted;
    if (last[place * step] < 0) return;
    const moved = index.placeFrom(entry, last[place * step] + 1) - index.placeFrom(entry, first[place * step]);
    census.moved += moved;
    if (moved < wanted) census.hasOthers = true;
  });
  return census;
}

/** For each term of each pair: the place of that pair, the pair of the operand, and the place of the weight. */
export interface Terms {
  readonly slots: Int32Array;
  readonly pairs: Pairs;
  readonly weighting: Int32Array;
}

/** The `count` terms that the pairs' members may move. */
export function termsFor(eachTerm: EachTerm, { first, last, step }: Movers, demand: Demand, count: number): Terms {
  const index = demand.index();
  const { sorted } = index;
  const [slots, entries, weighting] = [0, 1, 2].map(() => new Int32Array(count));
  let k = 0;
  eachTerm((entry, place, weight) => {
    if (last[place * step] < 0) return;
    const end = index.placeFrom(entry, last[place * step] + 1);
    for (let at = index.placeFrom(entry, first[place * step]); at < end; at++, k++) {
      slots[k] = sorted[at];
      entries[k] = place;
      weighting[k] = weight;
    }
  });
  return { slots, pairs: { members: picked(demand.pairs.members, slots), entries }, weighting };
}
