// Lines against a parameter, with axes that read right at any size.
import type uPlot from "uplot";
import { PALETTE } from "../colours.js";
import { CHARACTER_WIDTH, formatNumber, formatTicks, roundSize, roundTo } from "../numbers.js";
import { axis, type Plot } from "./plot.js";

export interface Curve {
  label: string;
  /** null is a gap. */
  values: (number | null)[];
  noise: number;
}

type Range = [low: number, high: number];

/** The least distance between marks, in pixels. */
const TICK_SPACING = 36;
/** Values that differ only by noise, or by less than this share of their size, are drawn as one level line. */
const LEVEL = 1e-12;
/** The room above and below the lines, as a share of their range. */
const MARGIN = 0.06;

// uPlot's own marks fail on very large, very small and very narrow ranges. So it is given shares of a range, from 0
// to 1, and the marks and the legend are written here.
const shareOf = ([low, high]: Range, value: number): number => (value - low) / (high - low);
const valueAt = ([low, high]: Range, share: number): number => low + share * (high - low);
const widthOf = (labels: string[]): number => CHARACTER_WIDTH * Math.max(0, ...labels.map(({ length }) => length));

function rangeOf(curves: Curve[]): Range {
  const values = curves.flatMap((curve) => curve.values).filter((value): value is number => Number.isFinite(value));
  if (values.length === 0) return [0, 1];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin =
    high - low > Math.max(LEVEL * size, ...curves.map(({ noise }) => noise)) ? MARGIN * (high - low) : size / 2 || 1;
  return [low - margin, high + margin];
}

/** Round values in a range that is `pixels` long. Labels that stand `across` it also get room for their width. */
function marksIn([low, high]: Range, pixels: number, across: boolean): { ticks: number[]; labels: string[] } {
  for (let step = roundSize((high - low) * (TICK_SPACING / pixels)); ; step = roundSize(1.5 * step)) {
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.floor(high / step + 1e-9) - first + 1;
    const ticks = Array.from({ length: count }, (_, k) => roundTo((first + k) * step, step));
    const labels = formatTicks(ticks, step);
    const isCrowded = across && count > 1 && widthOf(labels) + 2 * CHARACTER_WIDTH > (step / (high - low)) * pixels;
    if (!isCrowded) return { ticks, labels };
  }
}

function linearAxis(label: string, range: Range, across: boolean): uPlot.Axis {
  let labels: string[] = [];
  return axis(label, {
    splits(chart, _axis, from, to) {
      const pixels = (across ? chart.bbox.width : chart.bbox.height) / devicePixelRatio;
      const marks = marksIn([valueAt(range, from), valueAt(range, to)], Math.max(pixels, 2 * TICK_SPACING), across);
      labels = marks.labels;
      return marks.ticks.map((tick) => shareOf(range, tick));
    },
    values: () => labels,
    size: () => (across ? 26 : widthOf(labels) + 12),
  });
}

/** `grid` rises in equal steps. */
export function drawCurves(plot: Plot, parameter: string, grid: number[], title: string, curves: Curve[]): void {
  const across: Range = [grid[0], grid[grid.length - 1]];
  const up = rangeOf(curves);
  const legend =
    (values: Curve["values"], step: number): uPlot.Series.Value =>
    (_chart, _share, _series, index) => {
      const value = index === null ? null : values[index];
      return value === null ? "–" : formatNumber(value, step);
    };
  // Every second line is dashed, so that two equal variables both show.
  const lines = curves.map(({ label, values }, i): uPlot.Series => {
    const value = legend(values, (up[1] - up[0]) / grid.length);
    return { label, value, stroke: PALETTE[i], width: 2, dash: i % 2 ? [8, 6] : [] };
  });
  // The last mark's label is centred on the plot's edge.
  const overhang = widthOf(marksIn(across, 10 * TICK_SPACING, false).labels) / 2 + 4;
  plot.draw(
    {
      padding: [8, overhang, 0, 0],
      scales: { x: { time: false }, y: { range: [0, 1] } },
      axes: [linearAxis(parameter, across, true), linearAxis(title, up, false)],
      series: [{ label: parameter, value: legend(grid, grid[1] - grid[0]) }, ...lines],
    },
    [
      grid.map((value) => shareOf(across, value)),
      ...curves.map(({ values }) => values.map((value) => (value === null ? null : shareOf(up, value)))),
    ],
  );
}
