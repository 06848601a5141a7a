// Residual against evaluations, and each method's totals.
import uPlot from "uplot";
import { METHOD_COLOURS } from "../colours.js";
import { byId, type Child, html, table } from "../dom.js";
import { formatCount, formatResidual } from "../numbers.js";
import type { Trace } from "../worker/messages.js";
import { axis, Plot } from "./plot.js";
import { inPageWords } from "./settings.js";

/** A residual of exactly 0 has no logarithm. It is drawn here, about where rounding begins. */
const FLOOR = 1e-16;
/** The axis ends a decade higher, which must still be a number. */
const CEILING = 1e300;
const MAX_TICKS = 7;

const plot = new Plot(byId("convergence"), 290);

const decades: uPlot.Scale = {
  time: false,
  distr: 3,
  range: (_chart, low, high) => [10 ** Math.floor(Math.log10(low ?? 1)), 10 ** (Math.floor(Math.log10(high ?? 1)) + 1)],
};

/** uPlot's own ticks put nine lines in each decade, which is a grey wall over a dozen decades. */
function decadeAxis(label: string, size: number, format: (value: number) => string): uPlot.Axis {
  return axis(label, {
    size,
    splits: (_chart, _axis, low, high) => {
      const [first, last] = [low, high].map((end) => Math.round(Math.log10(end)));
      const stride = Math.ceil((last - first + 1) / MAX_TICKS);
      const exponents = Array.from({ length: last - first + 1 }, (_, i) => first + i);
      return exponents.filter((exponent) => exponent % stride === 0).map((exponent) => 10 ** exponent);
    },
    filter: (_chart, splits) => splits,
    values: (_chart, splits) => splits.map(format),
  });
}

const power = (value: number): string => (value === 1 ? "1" : `1e${Math.round(Math.log10(value))}`);

function swatch(method: Trace["method"]): HTMLElement {
  return html("span", { class: "swatch", style: `--colour: ${METHOD_COLOURS[method]}` }, method);
}

function reasonFor({ method, result }: Trace): HTMLElement[] {
  if (!result || result.status === "solved") return [];
  return [html("p", { class: "note" }, swatch(method), `: ${inPageWords(result.message)}`)];
}

function rowOf({ method, iterations, evaluations, residuals, result }: Trace, unfinished: string): Child[] {
  return [
    swatch(method),
    result?.status ?? unfinished,
    formatCount(iterations),
    formatCount(result?.evaluations ?? evaluations.at(-1) ?? 0),
    formatResidual(result?.residual ?? residuals.at(-1) ?? Number.NaN),
  ];
}

/** `unfinished` is the status shown for a run that has no result. */
export function showConvergence(runs: Trace[], unfinished: string): void {
  const rows = runs.map((run) => rowOf(run, unfinished));
  byId("runs").replaceChildren(table(["Method", "Status", "Steps", "Evals", "Residual"], rows));
  byId("reasons").replaceChildren(...runs.flatMap(reasonFor));
  const drawn = runs.filter(({ residuals }) => residuals.some(Number.isFinite));
  const curves = drawn.map(({ evaluations, residuals }): uPlot.AlignedData => {
    return [
      evaluations,
      residuals.map((residual) => (Number.isFinite(residual) ? Math.min(Math.max(residual, FLOOR), CEILING) : null)),
    ];
  });
  const series = drawn.map(({ method, residuals }): uPlot.Series => {
    return { stroke: METHOD_COLOURS[method], width: 2, spanGaps: true, points: { show: residuals.length < 12 } };
  });
  plot.draw(
    {
      scales: { x: decades, y: decades },
      axes: [
        decadeAxis("evaluations of F", 26, (value) => (value < 1e4 ? formatCount(value) : power(value))),
        decadeAxis("residual", 46, power),
      ],
      series: [{}, ...series],
      legend: { show: false },
      cursor: { show: false },
    },
    curves.length > 0 ? uPlot.join(curves) : [[]],
  );
}
