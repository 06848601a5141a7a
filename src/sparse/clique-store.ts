import type { Workspace } from "./workspace.js";

/** A record is the clique's name, its number of members, and then the members. */
const HEADER = 2;

/** The cliques that elimination has made (the "elements" of the literature), each named after its pivot. */
export class CliqueStore {
  /** How many unknowns the members of each clique stand for. Zero once another clique has absorbed it. */
  readonly weight: Int32Array;
  /** Clique c has the members records[first[c] ... end(c) - 1]. Adding a clique may move all the others. */
  readonly first: Int32Array;
  records: Int32Array;
  private used = 0;

  constructor(size: number, workspace: Workspace) {
    this.weight = workspace.take(size);
    this.first = workspace.take(size);
    this.records = workspace.take(2 * size);
  }

  end(clique: number): number {
    const first = this.first[clique];
    return first + this.records[first - 1];
  }

  add(clique: number, weight: number, members: Int32Array, count: number): void {
    if (this.used + HEADER + count > this.records.length) this.makeRoom(HEADER + count);
    const { records } = this;
    const first = this.used + HEADER;
    records[first - 2] = clique;
    records[first - 1] = count;
    for (let index = 0; index < count; index++) records[first + index] = members[index];
    this.first[clique] = first;
    this.weight[clique] = weight;
    this.used = first + count;
  }

  /** Leaves at least half of the store free, so that the sweeps cost a constant for each member ever added. */
  private makeRoom(needed: number): void {
    this.sweepAbsorbed();
    if (2 * (this.used + needed) <= this.records.length) return;
    const larger = new Int32Array(3 * (this.used + needed));
    larger.set(this.records.subarray(0, this.used));
    this.records = larger;
  }

  private sweepAbsorbed(): void {
    const { records, used, weight, first } = this;
    let kept = 0;
    for (let from = 0; from < used; ) {
      const clique = records[from];
      const to = from + HEADER + records[from + 1];
      if (weight[clique] > 0) {
        first[clique] = kept + HEADER;
        for (let at = from; at < to; at++) records[kept++] = records[at];
      }
      from = to;
    }
    this.used = kept;
  }
}
