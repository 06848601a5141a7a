// The map between a problem's points and the picture. It keeps angles, so a projection looks like one.

export type Point = number[];
export type Pixel = [x: number, y: number];

export type Frame =
  /** `scale` is in pixels for each unit. */
  | { kind: "plane"; centre: Point; scale: number }
  /** A simplex of three, seen along (1, 1, 1). */
  | { kind: "triangle"; total: number };

export const WIDTH = 440;
export const HEIGHT = 400;

const SIDE = 390;
const ALTITUDE = (SIDE * Math.sqrt(3)) / 2;
const BASE_Y = (HEIGHT + ALTITUDE) / 2;

export const CORNERS: Pixel[] = [
  [(WIDTH - SIDE) / 2, BASE_Y],
  [(WIDTH + SIDE) / 2, BASE_Y],
  [WIDTH / 2, BASE_Y - ALTITUDE],
];

/** How far the picture of a point moves when the point moves by this vector. */
export function toShift(frame: Frame, [first, second, third]: Point): Pixel {
  if (frame.kind === "plane") return [first * frame.scale, -second * frame.scale];
  return [((second - first) * SIDE) / 2 / frame.total, ((first + second - 2 * third) * ALTITUDE) / 3 / frame.total];
}

export function toPixel(frame: Frame, point: Point): Pixel {
  const isPlane = frame.kind === "plane";
  const [x, y] = toShift(frame, isPlane ? point.map((value, i) => value - frame.centre[i]) : point);
  return [WIDTH / 2 + x, (isPlane ? HEIGHT / 2 : BASE_Y - ALTITUDE / 3) + y];
}

export function toPoint(frame: Frame, [x, y]: Pixel): Point {
  if (frame.kind === "plane") {
    return [frame.centre[0] + (x - WIDTH / 2) / frame.scale, frame.centre[1] - (y - HEIGHT / 2) / frame.scale];
  }
  const third = (BASE_Y - y) / ALTITUDE;
  const second = (1 - third) / 2 + (x - WIDTH / 2) / SIDE;
  return [1 - second - third, second, third].map((share) => share * frame.total);
}

export function unitsPerPixel(frame: Frame): number {
  return frame.kind === "plane" ? 1 / frame.scale : frame.total / SIDE;
}

export function isInView([x, y]: Pixel): boolean {
  return x >= 0 && x <= WIDTH && y >= 0 && y <= HEIGHT;
}

/** The view in which the points take up `share` of the width or of the height. */
export function frameAround(points: Point[], share: number): Frame {
  const ranges = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return { low: Math.min(...values), high: Math.max(...values) };
  });
  const centre = ranges.map(({ low, high }) => (low + high) / 2);
  const [width, height] = ranges.map(({ low, high }) => high - low);
  const size = Math.max(1, ...centre.map(Math.abs));
  const isOnePoint = Math.max(width, height) <= 1e-9 * size;
  return {
    kind: "plane",
    centre,
    scale: share * (isOnePoint ? HEIGHT / size : Math.min(WIDTH / width, HEIGHT / height)),
  };
}
