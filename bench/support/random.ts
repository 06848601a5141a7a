/** Draws from the uniform distribution on (low, high). */
export type Uniform = (low: number, high: number) => number;

/** A Weyl sequence through MurmurHash3's finaliser: the same numbers on every machine. */
export function seeded(seed: number): Uniform {
  let state = seed | 0;
  return (low, high) => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return low + ((high - low) * (((bits ^ (bits >>> 16)) >>> 0) + 0.5)) / 2 ** 32;
  };
}

export function list<Item>(length: number, item: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, i) => item(i));
}

export function vectorOf(length: number, entry: (index: number) => number): Float64Array {
  const vector = new Float64Array(length);
  for (let i = 0; i < length; i++) vector[i] = entry(i);
  return vector;
}

export function randomVector(length: number, uniform: Uniform, low: number, high: number): Float64Array {
  return vectorOf(length, () => uniform(low, high));
}

export function filled(length: number, value: number): Float64Array {
  return new Float64Array(length).fill(value);
}

export function joined(parts: readonly ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let start = 0;
  for (const part of parts) {
    whole.set(part, start);
    start += part.length;
  }
  return whole;
}
