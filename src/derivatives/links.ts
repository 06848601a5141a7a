// A linear map as a list of sparse links between vectors. One loop applies a link, forward or transposed.

/** The tangent of some quantity on the way forward, and its adjoint on the way back. */
export class Slot {
  private held?: Float64Array;

  constructor(readonly length: number) {}

  get values(): Float64Array {
    this.held ??= new Float64Array(this.length);
    return this.held;
  }
}

/** For each k, target[rows[k]] += slopes[places[k]] · source[columns[k]]. */
export interface Link {
  readonly source: Slot;
  readonly target: Slot;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly places: Int32Array;
  slopes(): Float64Array;
}

/** A factor of 0 marks what an `if` did not choose or a bound holds still, and gives 0 even if the other is not finite. */
function accumulate(link: Link, from: Float64Array, at: Int32Array, into: Float64Array, to: Int32Array): void {
  const { places } = link;
  const slopes = link.slopes();
  for (let k = 0; k < places.length; k++) {
    const entry = from[at[k]];
    if (entry !== 0 && slopes[places[k]] !== 0) into[to[k]] += slopes[places[k]] * entry;
  }
}

/** Of links in order of evaluation, those that lie on a way from some sources to some targets. */
export class Sweep {
  private readonly links: Link[] = [];
  private readonly slots: Set<Slot>;

  constructor(links: readonly Link[], sources: readonly Slot[], targets: readonly Slot[]) {
    const reached = new Set(sources);
    const live = links.filter(({ source, target }) => reached.has(source) && reached.add(target));
    this.slots = new Set(targets);
    for (const link of live.reverse()) {
      if (!this.slots.has(link.target)) continue;
      this.slots.add(link.source);
      this.links.push(link);
    }
    this.links.reverse();
    for (const source of sources) this.slots.add(source);
  }

  /** From the tangents that `seed` gives the sources, those of the targets. */
  forward(seed: () => void): void {
    this.begin(seed);
    for (const link of this.links) accumulate(link, link.source.values, link.columns, link.target.values, link.rows);
  }

  /** From the weights that `seed` gives the targets, the gradient in the sources. */
  backward(seed: () => void): void {
    this.begin(seed);
    for (let k = this.links.length - 1; k >= 0; k--) {
      const link = this.links[k];
      accumulate(link, link.target.values, link.rows, link.source.values, link.columns);
    }
  }

  private begin(seed: () => void): void {
    for (const slot of this.slots) slot.values.fill(0);
    seed();
  }
}
