// The shapes of the picture.
import { METHOD_COLOURS } from "../colours.js";
import { svg } from "../dom.js";
import { CHARACTER_WIDTH, formatNumber, formatTicks, roundSize, roundTo } from "../numbers.js";
import type { Trace } from "../worker/messages.js";
import {
  CORNERS,
  type Frame,
  HEIGHT,
  type Pixel,
  type Point,
  toPixel,
  toPoint,
  toShift,
  unitsPerPixel,
  WIDTH,
} from "./frame.js";
import type { Scene } from "./scene.js";

const ARROW_LENGTH = 20;
const MIN_TICK_SPACING = 55;
/** In pixels. Iterates that diverge would pass the largest number that an svg path can hold. */
const FARTHEST = 1e7;
const STAR = "M0-10 2.9-4 9.5-3.1 4.7 1.5 5.9 8.1 0 5-5.9 8.1-4.7 1.5-9.5-3.1-2.9-4z";

function pathThrough(frame: Frame, points: Point[]): string {
  return points.map((point, i) => `${i === 0 ? "M" : "L"}${toPixel(frame, point)}`).join("");
}

function label([x, y]: Pixel, anchor: string, text: string, kind = "tick"): SVGElement {
  return svg("text", { x, y, "text-anchor": anchor, class: kind }, text);
}

/** An arrow's length grows as the root of its size, so that the small ones near the answer still show. */
function arrows({ frame, field }: Scene): string {
  const shifts = field.map(({ value }) => toShift(frame, value));
  const largest = Math.max(...shifts.map((shift) => Math.hypot(...shift)));
  const parts = shifts.map(([dx, dy], index) => {
    const size = Math.hypot(dx, dy);
    if (!(size > 0 && largest < Infinity)) return "";
    const length = ARROW_LENGTH * (0.25 + 0.75 * Math.sqrt(size / largest));
    const [x, y] = toPixel(frame, field[index].point);
    const at = (along: number, across: number): Pixel => [
      x - (along * dx + across * dy) / size,
      y - (along * dy - across * dx) / size,
    ];
    const tip = length / 2;
    return `M${at(-tip, 0)}L${at(tip, 0)}M${at(tip - 4, 2.5)}L${at(tip, 0)}L${at(tip - 4, -2.5)}`;
  });
  return parts.join("");
}

function axes(frame: Frame, names: string[]): SVGElement[] {
  if (frame.kind === "triangle") {
    const [left, right, top] = CORNERS;
    const all = (index: number): string => `${names[index]} = ${formatNumber(frame.total)}`;
    return [
      label([left[0] - 10, left[1] + 24], "start", all(0), "name"),
      label([right[0] + 10, right[1] + 24], "end", all(1), "name"),
      label([top[0], top[1] - 16], "middle", all(2), "name"),
    ];
  }
  const step = roundSize(MIN_TICK_SPACING * unitsPerPixel(frame));
  const count = Math.floor(WIDTH / MIN_TICK_SPACING) + 2;
  const [xs, ys] = toPoint(frame, [0, HEIGHT]).map((edge) =>
    Array.from({ length: count }, (_, tick) => roundTo(edge + tick * step, step)),
  );
  const [xLabels, yLabels] = [formatTicks(xs, step), formatTicks(ys, step)];
  // Long labels would run into each other, so some are left out.
  const labelWidth = CHARACTER_WIDTH * (Math.max(...xLabels.map(({ length }) => length)) + 1);
  const stride = Math.ceil(labelWidth / (step * frame.scale));
  const shapes = xs.flatMap((_, tick): SVGElement[] => {
    const [x, y] = toPixel(frame, [xs[tick], ys[tick]]);
    const fits = x > Math.max(30, labelWidth / 2) && x < WIDTH - labelWidth / 2 && tick % stride === 0;
    return [
      svg("path", { class: "rule", d: `M${x},0V${HEIGHT}M0,${y}H${WIDTH}` }),
      ...(fits ? [label([x, HEIGHT - 4], "middle", xLabels[tick])] : []),
      ...(y > 30 && y < HEIGHT - 20 ? [label([3, y + 4], "start", yLabels[tick])] : []),
    ];
  });
  const across = label([WIDTH - 4, HEIGHT - 20], "end", `${names[0]} →`, "name");
  return [...shapes, across, label([3, 15], "start", `↑ ${names[1]}`, "name")];
}

export function drawScene(scene: Scene, names: string[]): SVGElement[] {
  const polygon = (kind: string, points: Point[]): SVGElement =>
    svg("path", { class: kind, d: points.length > 0 ? `${pathThrough(scene.frame, points)}z` : "" });
  return [
    polygon("set", scene.rim),
    polygon("feasible", scene.feasible),
    svg("path", { class: "field", d: arrows(scene) }),
    ...axes(scene.frame, names),
  ];
}

export function drawRuns(frame: Frame, runs: Trace[]): SVGElement[] {
  const shapes: SVGElement[] = runs.toReversed().map(({ method, iterates }) => {
    const drawn = iterates.filter((point) => Math.hypot(...toPixel(frame, point)) < FARTHEST);
    // A line of no length with round ends is a dot.
    const dots = drawn.map((point) => `M${toPixel(frame, point)}h0`).join("");
    return svg(
      "g",
      { class: "trail", stroke: METHOD_COLOURS[method] },
      svg("path", { d: pathThrough(frame, drawn), "stroke-width": 1.75 }),
      svg("path", { d: dots, "stroke-width": 5.5 }),
    );
  });
  const answer = runs.find(({ result }) => result?.status === "solved")?.result;
  if (!answer) return shapes;
  return [
    ...shapes,
    svg("path", { class: "solution", d: STAR, transform: `translate(${toPixel(frame, [...answer.x])})` }),
  ];
}
