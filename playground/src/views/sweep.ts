// The answer as one parameter varies, solved as a batch on the pool.
import type { BatchResult, Model, Problem } from "varineq";
import { createPool } from "varineq/pool";
import { PALETTE } from "../colours.js";
import { byId } from "../dom.js";
import { formatCount, formatNumber, noiseOf } from "../numbers.js";
import { withObjectives } from "../objectives.js";
import { readText } from "../text/read.js";
import type { Outline } from "../worker/messages.js";
import { type Curve, drawCurves } from "./curves.js";
import { Plot } from "./plot.js";
import { chosenLimits, inPageWords } from "./settings.js";
import type { SweepRequest } from "./sweep-form.js";

const INSTANCES = 201;
/** The pool checks the problem and gathers the results on the page's thread, which must stay quick. */
const MAX_DIMENSION = 10_000;
/** The narrowest range, as a share of its ends, in which rounding leaves the instances evenly spaced. */
const NARROWEST = 1e-12;

function objectionTo({ low, high, quantity }: SweepRequest, { dimension }: Outline): string | undefined {
  if (Math.max(dimension, quantity?.size ?? 0) > MAX_DIMENSION) {
    return `A sweep takes at most ${formatCount(MAX_DIMENSION)} variables, and draws no larger array.`;
  }
  if (high - low === Infinity) return "This range is too wide for a number to hold. Narrow it.";
  const isWideEnough = high - low > NARROWEST * Math.max(Math.abs(low), Math.abs(high));
  return isWideEnough ? undefined : "From and To must differ.";
}

function curvesOf(batch: BatchResult, { quantity }: SweepRequest, outline: Outline): Curve[] {
  const { status, x, residual } = batch;
  const { dimension } = outline;
  const { tolerance } = chosenLimits();
  const noises = status.map((_, row) =>
    noiseOf(x.subarray(row * dimension, (row + 1) * dimension), residual[row], tolerance),
  );
  const noise = Math.max(0, ...noises.filter((_, row) => status[row] === "solved"));
  const numbers = (quantity && batch[quantity.group]?.[quantity.name]) ?? x;
  return (quantity ?? outline).names.map((label, column) => ({
    label,
    noise,
    values: status.map((outcome, row) => {
      const value = numbers[row * (quantity?.size ?? dimension) + column];
      if (outcome !== "solved" || !Number.isFinite(value)) return null;
      return Math.abs(value) <= noises[row] ? 0 : value;
    }),
  }));
}

/** As many as there are colours, in their own order. The first entries of a large array may well be fixed. */
function changingMost(curves: Curve[]): Curve[] {
  const changes = curves.map(({ values }) => {
    const numbers = values.filter((value) => value !== null);
    return numbers.length > 0 ? Math.max(...numbers) - Math.min(...numbers) : 0;
  });
  const chosen = [...curves.keys()].sort((a, b) => changes[b] - changes[a]).slice(0, PALETTE.length);
  return curves.filter((_, k) => chosen.includes(k));
}

function gapsIn({ status, unsolved: [first] }: BatchResult, parameter: string, grid: number[]): string {
  if (!first) return "";
  const kinds = [...new Set(status)].filter((outcome) => outcome !== "solved");
  const place = formatNumber(grid[first.index], grid[1] - grid[0]);
  return ` The gaps are: ${kinds.join(", ")}. At ${parameter} = ${place}: ${inPageWords(first.message)}`;
}

export class Sweep {
  private readonly pool = createPool({ workers: Math.min(navigator.hardwareConcurrency || 1, 4) });
  private readonly plot = new Plot(byId("sweep-plot"), 240);
  private readonly note = byId("sweep-note");
  private running?: AbortController;

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  stop(): void {
    this.running?.abort();
  }

  /** Drops a sweep, finished or not, whose problem or choices have changed. */
  clear(): void {
    this.stop();
    this.running = undefined;
    this.plot.clear();
    this.note.textContent = "";
  }

  /** `outline` is absent unless the text is known to be valid. */
  async run(text: string, request: SweepRequest, outline: Outline | undefined): Promise<void> {
    this.clear();
    const objection = outline ? objectionTo(request, outline) : "Solve the text first, and mend any error in it.";
    this.note.textContent = objection ?? "";
    if (objection || !outline) return;
    const { parameter, quantity, low, high } = request;
    const grid = Array.from({ length: INSTANCES }, (_, i) => low + (high - low) * (i / (INSTANCES - 1)));
    const running = new AbortController();
    this.running = running;
    const say = (message: string): void => {
      if (this.running === running) this.note.textContent = message;
    };
    try {
      const written = readText(text).root.value as Problem | Model;
      const problem = quantity ? withObjectives(written as Model).model : written;
      const onProgress = ({ done }: { done: number }): void => say(`${done} of ${INSTANCES} done…`);
      const options = { ...chosenLimits(), outputs: quantity && [quantity.name], signal: running.signal, onProgress };
      const batch = await this.pool.solveBatch(problem, { [parameter.change]: grid }, options);
      if (this.running === running) this.draw(batch, grid, request, outline);
    } catch (error) {
      say((error as Error).message);
    } finally {
      if (this.running === running) this.running = undefined;
    }
  }

  private draw(batch: BatchResult, grid: number[], request: SweepRequest, outline: Outline): void {
    const { parameter, quantity } = request;
    const all = curvesOf(batch, request, outline);
    const curves = changingMost(all);
    const size = quantity?.size ?? outline.dimension;
    const among = all.length < size ? `the first ${all.length} of ${formatCount(size)}` : size;
    drawCurves(this.plot, parameter.name, grid, quantity?.title ?? "answer", curves);
    this.note.textContent = [
      `Solved ${INSTANCES - batch.unsolved.length} of ${INSTANCES} instances on the worker pool.`,
      curves.length < size ? ` Of ${among} lines, the ${curves.length} that change most are drawn.` : "",
      gapsIn(batch, parameter.name, grid),
    ].join("");
  }
}
