// The answer as one parameter varies, solved as a batch on the pool.
import type { BatchResult } from "varineq";
import { parseProblem } from "varineq/formats";
import { createPool } from "varineq/pool";
import { PALETTE } from "../colours.js";
import { byId, html } from "../dom.js";
import { formatNumber } from "../numbers.js";
import type { Parameter } from "../text/edits.js";
import type { Outline } from "../worker/messages.js";
import { variableNames } from "./answer.js";
import { axis, Plot } from "./plot.js";
import { chosenLimits } from "./settings.js";
import { rangeAround } from "./sliders.js";

const INSTANCES = 201;
/** The pool checks the problem and gathers the results on the page's thread, which must stay quick. */
const MAX_DIMENSION = 10_000;

export class Sweep {
  private readonly pool = createPool({ workers: Math.min(navigator.hardwareConcurrency || 1, 4) });
  private readonly plot = new Plot(byId("sweep-plot"), 240);
  private readonly choice = byId<HTMLSelectElement>("sweep-parameter");
  private readonly from = byId<HTMLInputElement>("sweep-from");
  private readonly to = byId<HTMLInputElement>("sweep-to");
  private readonly note = byId("sweep-note");
  private parameters: Parameter[] = [];
  private running?: AbortController;

  constructor() {
    this.choice.addEventListener("change", () => this.suggestRange());
  }

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  offer(parameters: Parameter[]): void {
    const chosen = parameters.findIndex(({ name }) => name === this.choice.value);
    this.parameters = parameters;
    this.choice.replaceChildren(...parameters.map(({ name }) => html("option", {}, name)));
    byId("sweep-form").hidden = parameters.length === 0;
    byId("no-sweep").hidden = parameters.length > 0;
    if (chosen >= 0) this.choice.selectedIndex = chosen;
    else if (parameters.length > 0) this.suggestRange();
  }

  stop(): void {
    this.running?.abort();
  }

  /** Drops a sweep, finished or not, whose problem has changed. */
  clear(): void {
    this.stop();
    this.running = undefined;
    this.plot.clear();
    this.note.textContent = "";
  }

  /** `outline` is absent while the text has a fault. */
  async run(text: string, outline: Outline | undefined): Promise<void> {
    this.clear();
    if (!outline || outline.dimension > MAX_DIMENSION) {
      this.note.textContent = `A sweep needs a valid problem of at most ${MAX_DIMENSION} variables.`;
      return;
    }
    const { name, path } = this.parameters[this.choice.selectedIndex];
    const [low, high] = [this.from.valueAsNumber, this.to.valueAsNumber].sort((a, b) => a - b);
    const values = Array.from({ length: INSTANCES }, (_, i) => low + ((high - low) * i) / (INSTANCES - 1));
    const running = new AbortController();
    this.running = running;
    const say = (message: string): void => {
      if (this.running === running) this.note.textContent = message;
    };
    try {
      const onProgress = ({ done }: { done: number }): void => say(`${done} of ${INSTANCES} done…`);
      const options = { ...chosenLimits(), signal: running.signal, onProgress };
      const batch = await this.pool.solveBatch(parseProblem(text), { [path.join(".")]: values }, options);
      if (this.running === running) this.draw(name, values, batch, outline);
    } catch (error) {
      say((error as Error).message);
    } finally {
      if (this.running === running) this.running = undefined;
    }
  }

  private suggestRange(): void {
    [this.from.valueAsNumber, this.to.valueAsNumber] = rangeAround(this.parameters[this.choice.selectedIndex].value);
  }

  private draw(parameter: string, values: number[], { status, x, unsolved }: BatchResult, outline: Outline): void {
    const names = variableNames(outline, PALETTE.length);
    const curves = names.map((_, column) =>
      status.map((outcome, row) => (outcome === "solved" ? x[row * outline.dimension + column] : null)),
    );
    const value = (_chart: unknown, entry: number | null): string => (entry === null ? "–" : formatNumber(entry));
    // Every second line is dashed, so that two equal variables both show.
    const lines = names.map((label, i) => ({ label, value, stroke: PALETTE[i], width: 2, dash: i % 2 ? [8, 6] : [] }));
    this.plot.draw(
      {
        scales: { x: { time: false } },
        axes: [axis(parameter, { size: 26 }), axis("answer", { size: 46 })],
        series: [{ label: parameter, value }, ...lines],
      },
      [values, ...curves],
    );
    const others = [...new Set(status)].filter((outcome) => outcome !== "solved");
    this.note.textContent = [
      `Solved ${INSTANCES - unsolved.length} of ${INSTANCES} instances on the worker pool.`,
      others.length > 0 ? ` The gaps are: ${others.join(", ")}.` : "",
      names.length < outline.dimension ? ` The first ${names.length} variables are drawn.` : "",
    ].join("");
  }
}
