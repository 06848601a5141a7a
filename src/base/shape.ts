// The shape of an array in a formula or a model, and the names of its entries.

export interface Axis {
  readonly size: number;
  readonly labels?: readonly string[];
}

/** No axes for a scalar, one for a vector, and two for a matrix, which is held row after row. */
export type Shape = readonly Axis[];

export function sizeOf(shape: Shape): number {
  return (shape[0]?.size ?? 1) * (shape[1]?.size ?? 1);
}

export function describeShape([first, second]: Shape): string {
  if (second) return `a ${first.size} × ${second.size} matrix`;
  return first ? `a vector of length ${first.size}` : "a scalar";
}

/** An entry's place on each axis. */
export function placesOf(shape: Shape, entry: number): number[] {
  return shape.length === 2 ? [Math.floor(entry / shape[1].size), entry % shape[1].size] : shape.map(() => entry);
}

/** Such as `ship[seattle,chicago]`, `z[2]` or `tax`. */
export function entryName(name: string, shape: Shape, entry: number): string {
  if (shape.length === 0) return name;
  return `${name}[${placesOf(shape, entry).map((place, k) => shape[k].labels?.[place] ?? place)}]`;
}

const PLACES = new WeakMap<readonly string[], Map<string, number>>();

export function placeOfLabel({ labels }: Axis, label: string): number | undefined {
  if (!labels) return undefined;
  const places = PLACES.get(labels) ?? new Map(labels.map((name, place) => [name, place]));
  PLACES.set(labels, places);
  return places.get(label);
}
