// The shape of an array in a formula or a model, and the names of its entries.

export interface Axis {
  readonly size: number;
  /** What its places are called. */
  readonly labels?: readonly string[];
  /** The whole list that they come from, and its name. An index may pick some of them, or turn them about. */
  readonly list?: readonly string[];
  readonly name?: string;
  /** The labels by which it is matched with another axis, if they are not its own. */
  readonly keys?: readonly string[];
}

/** No axes for a scalar, one for a vector, and so on. An array is held with its last axis running fastest. */
export type Shape = readonly Axis[];

export function sizeOf(shape: Shape): number {
  let count = 1;
  for (const { size } of shape) count *= size;
  return count;
}

export function plainShape(sizes: readonly number[]): Shape {
  return sizes.map((size) => ({ size }));
}

/** How far apart the neighbours along each axis are held. */
export function stridesOf(shape: Shape): number[] {
  return shape.map((_, k) => sizeOf(shape.slice(k + 1)));
}

export function describeShape(shape: Shape): string {
  if (shape.length < 2) return shape.length === 1 ? `a vector of length ${shape[0].size}` : "a scalar";
  return `a ${shape.map(({ size }) => size).join(" × ")} ${shape.length === 2 ? "matrix" : "array"}`;
}

/** An entry's place on each axis. */
export function placesOf(shape: Shape, entry: number): number[] {
  const places = new Array<number>(shape.length);
  for (let k = shape.length - 1, rest = entry; k >= 0; rest = Math.floor(rest / shape[k--].size)) {
    places[k] = rest % shape[k].size;
  }
  return places;
}

/** Such as `[0][2]`. */
export function indexPath(shape: Shape, entry: number): string {
  return placesOf(shape, entry)
    .map((place) => `[${place}]`)
    .join("");
}

/** Such as `ship[seattle,chicago]`, `z[2]` or `tax`. */
export function entryName(name: string, shape: Shape, entry: number): string {
  if (shape.length === 0) return name;
  return `${name}[${placesOf(shape, entry).map((place, k) => shape[k].labels?.[place] ?? place)}]`;
}

const PLACES = new WeakMap<readonly string[], Map<string, number>>();

export function placeOfLabel({ labels }: Pick<Axis, "labels">, label: string): number | undefined {
  if (!labels) return undefined;
  const places = PLACES.get(labels) ?? new Map(labels.map((name, place) => [name, place]));
  PLACES.set(labels, places);
  return places.get(label);
}
