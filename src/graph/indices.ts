// Lists of places in a vector.

export function tabulated(length: number, indexAt: (k: number) => number): Int32Array {
  const indices = new Int32Array(length);
  for (let k = 0; k < length; k++) indices[k] = indexAt(k);
  return indices;
}

/** first, first + step, … */
export function ramp(length: number, first = 0, step = 1): Int32Array {
  const indices = new Int32Array(length);
  for (let k = 0; k < length; k++) indices[k] = first + k * step;
  return indices;
}

/** Entry k is source[places[k]]. */
export function picked(source: Int32Array, places: Int32Array): Int32Array {
  const indices = new Int32Array(places.length);
  for (let k = 0; k < places.length; k++) indices[k] = source[places[k]];
  return indices;
}

export function joined(lists: readonly Int32Array[]): Int32Array {
  if (lists.length === 1) return lists[0];
  const indices = new Int32Array(lists.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const list of lists) {
    indices.set(list, at);
    at += list.length;
  }
  return indices;
}

/** Whether each is one more than the last. */
export function isRun(indices: Int32Array): boolean {
  for (let k = 1; k < indices.length; k++) if (indices[k] !== indices[0] + k) return false;
  return indices.length > 0;
}

export function areEqual(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** FNV-1a, a word at a time. */
export function hashOf(indices: Int32Array): number {
  let hash = 0x811c9dc5;
  for (let k = 0; k < indices.length; k++) hash = Math.imul(hash ^ indices[k], 0x01000193);
  return hash;
}

/** The last place in a rising list whose value is at most `value`, or 0. */
export function placeIn(starts: ArrayLike<number>, value: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
