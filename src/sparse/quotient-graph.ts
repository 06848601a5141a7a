/**
 * The graph of a partly eliminated matrix, with its fill held as cliques instead of edges.
 *
 * A. George and J. W. H. Liu, "The evolution of the minimum degree ordering algorithm", SIAM Review 31 (1989):
 * quotient graphs, absorption, indistinguishable variables and mass elimination.
 * P. R. Amestoy, T. A. Davis and I. S. Duff, "An approximate minimum degree ordering algorithm", SIAM J. Matrix Anal.
 * Appl. 17 (1996): the bound on the degree, and aggressive absorption.
 */
import type { Budget } from "./budget.js";
import { CliqueStore } from "./clique-store.js";
import { DegreeQueue } from "./degree-queue.js";
import type { Graph } from "./graph.js";
import { NONE, type Workspace } from "./workspace.js";

/** Tags the links of a variable while another's are compared with them. Other tags are pivots, or NONE. */
const COMPARED = -2;

/**
 * A vertex starts as a variable. It ends as a pivot, whose name passes to the clique of its neighbours, or as the twin
 * of another variable, which then stands for both.
 */
export class QuotientGraph {
  /** The first `eliminated` entries of `order` are final; `remaining` unknowns are yet to follow. */
  eliminated = 0;
  remaining = 0;
  private readonly order: Int32Array;
  private readonly budget: Budget;
  private readonly queue: DegreeQueue;
  private readonly cliques: CliqueStore;

  /** From start[v] on, `links` has the variables joined to v, then from cliquesFrom[v] to end[v] its cliques. */
  private readonly links: Int32Array;
  private readonly start: Int32Array;
  private readonly cliquesFrom: Int32Array;
  private readonly end: Int32Array;
  /** How many unknowns a variable stands for; zero for whatever is not a variable. They form a ring by `nextTwin`. */
  private readonly weight: Int32Array;
  private readonly nextTwin: Int32Array;
  /** An upper bound on the weight of a variable's neighbours, direct or through cliques. */
  private readonly degree: Int32Array;

  /** The variables of the clique being made. */
  private readonly members: Int32Array;
  private memberCount = 0;
  /** Holds the current pivot for those members, and for the older cliques whose `outside` is up to date. */
  private readonly tag: Int32Array;
  /** The weight of an older clique that lies outside the new one. */
  private readonly outside: Int32Array;
  /** A chained hash table on the sums of the members' links. It is indexed like `members`, so it stays in cache. */
  private readonly checksum: Int32Array;
  private readonly firstInBucket: Int32Array;
  private readonly nextInBucket: Int32Array;

  /** Vertices with more than `maxDegree` neighbours are left out. */
  constructor(graph: Graph, maxDegree: number, order: Int32Array, workspace: Workspace, budget: Budget) {
    const { size, start } = graph;
    this.order = order;
    this.budget = budget;
    this.start = start;
    this.links = workspace.take(start[size]);
    this.cliquesFrom = workspace.take(size);
    this.end = workspace.take(size);
    this.weight = workspace.take(size);
    this.nextTwin = workspace.take(size);
    this.degree = workspace.take(size);
    this.tag = workspace.take(size).fill(NONE);
    this.outside = workspace.take(size);
    this.queue = new DegreeQueue(size, workspace);
    this.cliques = new CliqueStore(size, workspace);
    this.members = workspace.take(size);
    this.checksum = workspace.take(size);
    this.firstInBucket = workspace.take(size);
    this.nextInBucket = workspace.take(size);
    this.enterVariables(graph, maxDegree);
  }

  /** Eliminates a variable of least degree and all that can go with it. Returns the weight of the clique they leave. */
  eliminateNext(): number {
    const pivot = this.queue.takeSmallest();
    this.retire(pivot);
    this.gatherMembers(pivot);
    this.weighOlderCliques(pivot);
    this.relinkMembers(pivot);
    if (this.memberCount > 1) this.mergeTwins();
    return this.closeClique(pivot);
  }

  private enterVariables({ size, start, neighbours }: Graph, maxDegree: number): void {
    const { links, weight } = this;
    for (let vertex = 0; vertex < size; vertex++)
      weight[vertex] = start[vertex + 1] - start[vertex] > maxDegree ? 0 : 1;
    for (let vertex = 0; vertex < size; vertex++) {
      if (weight[vertex] === 0) continue;
      const from = start[vertex];
      const to = start[vertex + 1];
      if (!this.budget.spend(1 + to - from)) return;
      let kept = from;
      for (let at = from; at < to; at++) if (weight[neighbours[at]] > 0) links[kept++] = neighbours[at];
      this.cliquesFrom[vertex] = kept;
      this.end[vertex] = kept;
      this.nextTwin[vertex] = vertex;
      this.degree[vertex] = kept - from;
      this.queue.insert(vertex, kept - from);
      this.remaining++;
    }
  }

  /** Gives the next places in the order to a variable and its twins. */
  private retire(variable: number): void {
    let unknown = variable;
    do {
      this.order[this.eliminated++] = unknown;
      unknown = this.nextTwin[unknown];
    } while (unknown !== variable);
    this.remaining -= this.weight[variable];
    this.weight[variable] = 0;
  }

  /** The new clique is the union of the pivot's cliques, which it absorbs, and of its direct neighbours. */
  private gatherMembers(pivot: number): void {
    const { links, cliques } = this;
    this.memberCount = 0;
    for (let at = this.end[pivot] - 1; at >= this.cliquesFrom[pivot]; at--) {
      const clique = links[at];
      this.enlist(cliques.records, cliques.first[clique], cliques.end(clique), pivot);
      cliques.weight[clique] = 0;
    }
    this.enlist(links, this.start[pivot], this.cliquesFrom[pivot], pivot);
  }

  private enlist(candidates: Int32Array, from: number, to: number, pivot: number): void {
    const { weight, tag, members, queue, degree } = this;
    for (let at = from; at < to; at++) {
      const variable = candidates[at];
      if (weight[variable] === 0 || tag[variable] === pivot) continue;
      tag[variable] = pivot;
      members[this.memberCount++] = variable;
      queue.remove(variable, degree[variable]);
    }
  }

  /** |C \ new| = |C| - |C ∩ new| for every clique C that meets the new one: each member deducts itself from its own. */
  private weighOlderCliques(pivot: number): void {
    const { members, memberCount, links, cliquesFrom, end, weight, tag, outside } = this;
    const cliqueWeight = this.cliques.weight;
    for (let index = 0; index < memberCount; index++) {
      const member = members[index];
      const share = weight[member];
      for (let at = cliquesFrom[member], to = end[member]; at < to; at++) {
        const clique = links[at];
        outside[clique] = (tag[clique] === pivot ? outside[clique] : cliqueWeight[clique]) - share;
        tag[clique] = pivot;
      }
    }
  }

  /**
   * Replaces the links that the new clique makes redundant by one link to it, and bounds the part of each member's
   * degree that lies outside it. There is room: every member loses its link to the pivot or to an absorbed clique.
   */
  private relinkMembers(pivot: number): void {
    const { members, memberCount, links, start, cliquesFrom, end, weight, degree, tag, outside, checksum } = this;
    const cliqueWeight = this.cliques.weight;
    let staying = 0;
    let visits = 1;
    for (let index = 0; index < memberCount; index++) {
      const member = members[index];
      const middle = cliquesFrom[member];
      const to = end[member];
      let kept = start[member];
      let beyond = 0;
      let sum = 0;
      visits += to - kept;
      for (let at = kept; at < middle; at++) {
        const neighbour = links[at];
        if (weight[neighbour] === 0 || tag[neighbour] === pivot) continue;
        beyond += weight[neighbour];
        sum = (sum + neighbour) | 0;
        links[kept++] = neighbour;
      }
      cliquesFrom[member] = kept;
      for (let at = middle; at < to; at++) {
        const clique = links[at];
        if (outside[clique] > 0) {
          beyond += outside[clique];
          sum = (sum + clique) | 0;
          links[kept++] = clique;
        } else {
          // Aggressive absorption: a clique inside the new one says nothing more, even if the pivot was not in it.
          cliqueWeight[clique] = 0;
        }
      }
      if (beyond === 0) {
        // Mass elimination: with no neighbour outside the clique, the member can follow the pivot without fill.
        this.retire(member);
        continue;
      }
      links[kept] = pivot;
      end[member] = kept + 1;
      // Its degree before this step bounds what lies outside as well.
      if (beyond < degree[member]) degree[member] = beyond;
      checksum[staying] = sum & 0x7fffffff;
      members[staying++] = member;
    }
    this.memberCount = staying;
    this.budget.spend(visits);
  }

  /** Members with the same links stay alike until they are eliminated, so one can stand for all (a supervariable). */
  private mergeTwins(): void {
    const { members, memberCount, checksum, firstInBucket, nextInBucket } = this;
    for (let bucket = 0; bucket < memberCount; bucket++) firstInBucket[bucket] = NONE;
    for (let index = memberCount - 1; index >= 0; index--) {
      const bucket = checksum[index] % memberCount;
      let other = firstInBucket[bucket];
      while (other !== NONE && !(checksum[other] === checksum[index] && this.alike(members[other], members[index]))) {
        other = nextInBucket[other];
      }
      if (other === NONE) {
        nextInBucket[index] = firstInBucket[bucket];
        firstInBucket[bucket] = index;
      } else {
        this.merge(members[other], members[index]);
      }
    }
  }

  private alike(one: number, other: number): boolean {
    const { links, start, end, tag } = this;
    // The last link of both is the new clique.
    const count = end[one] - start[one] - 1;
    if (end[other] - start[other] - 1 !== count) return false;
    const ones = start[one];
    const others = start[other];
    for (let offset = 0; offset < count; offset++) tag[links[ones + offset]] = COMPARED;
    let shared = 0;
    while (shared < count && tag[links[others + shared]] === COMPARED) shared++;
    for (let offset = 0; offset < count; offset++) tag[links[ones + offset]] = NONE;
    this.budget.spend(count);
    return shared === count;
  }

  private merge(survivor: number, twin: number): void {
    const { weight, nextTwin } = this;
    weight[survivor] += weight[twin];
    weight[twin] = 0;
    // Exchanging two successors joins two rings.
    const successor = nextTwin[survivor];
    nextTwin[survivor] = nextTwin[twin];
    nextTwin[twin] = successor;
  }

  /** Stores the clique and queues its members again: degree(v) = min(outside part + |new|, remaining) - |v|. */
  private closeClique(pivot: number): number {
    const { members, memberCount, weight, degree, queue, remaining } = this;
    let count = 0;
    let total = 0;
    for (let index = 0; index < memberCount; index++) {
      const member = members[index];
      total += weight[member];
      if (weight[member] > 0) members[count++] = member;
    }
    for (let index = 0; index < count; index++) {
      const member = members[index];
      degree[member] = Math.min(degree[member] + total, remaining) - weight[member];
      queue.insert(member, degree[member]);
    }
    if (count > 0) this.cliques.add(pivot, total, members, count);
    return total;
  }
}
