/** A seeded generator (Mulberry32), so that a failure names a case that can be run again. */
export class Seeded {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  uniform(from = 0, to = 1): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return from + (to - from) * ((((bits ^ (bits >>> 14)) >>> 0) + 0.5) / 2 ** 32);
  }

  /** Both ends included. */
  integer(from: number, to: number): number {
    return Math.floor(this.uniform(from, to + 1));
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length - 1)];
  }

  vector(length: number, size = 1): number[] {
    return Array.from({ length }, () => size * this.normal());
  }

  matrix(rows: number, columns: number, size = 1): number[][] {
    return Array.from({ length: rows }, () => this.vector(columns, size));
  }
}
