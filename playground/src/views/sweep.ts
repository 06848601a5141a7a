// The answer as one parameter varies, solved as a batch on the pool.
import type { BatchResult } from "varineq";
import { parseProblem } from "varineq/formats";
import { createPool } from "varineq/pool";
import { PALETTE } from "../colours.js";
import { byId, html } from "../dom.js";
import { formatNumber } from "../numbers.js";
import type { Parameter } from "../text/edits.js";
import type { Outline, Quantity } from "../worker/messages.js";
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
  private readonly shown = byId<HTMLSelectElement>("sweep-shown");
  private parameters: Parameter[] = [];
  private quantities: Quantity[] = [];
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

  /** A model's sweep may draw any one of its arrays, in place of the variables. */
  offerQuantities(all: Quantity[]): void {
    const quantities = all.filter(({ size }) => size <= MAX_DIMENSION);
    const titles = [
      "the variables",
      ...quantities.map(({ name, group }) => (group === "prices" ? `price of ${name}` : name)),
    ];
    const chosen = titles.indexOf(this.shown.value);
    this.quantities = quantities;
    this.shown.replaceChildren(...titles.map((title) => html("option", {}, title)));
    this.shown.selectedIndex = Math.max(chosen, 0);
    byId("sweep-shown-field").hidden = quantities.length === 0;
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
    const { name, change } = this.parameters[this.choice.selectedIndex];
    const quantity: Quantity | undefined = this.quantities[this.shown.selectedIndex - 1];
    const [low, high] = [this.from.valueAsNumber, this.to.valueAsNumber].sort((a, b) => a - b);
    const values = Array.from({ length: INSTANCES }, (_, i) => low + ((high - low) * i) / (INSTANCES - 1));
    const running = new AbortController();
    this.running = running;
    const say = (message: string): void => {
      if (this.running === running) this.note.textContent = message;
    };
    try {
      const onProgress = ({ done }: { done: number }): void => say(`${done} of ${INSTANCES} done…`);
      const options = { ...chosenLimits(), outputs: quantity && [quantity.name], signal: running.signal, onProgress };
      const batch = await this.pool.solveBatch(parseProblem(text), { [change]: values }, options);
      if (this.running === running) this.draw(name, values, batch, outline, quantity);
    } catch (error) {
      say((error as Error).message);
    } finally {
      if (this.running === running) this.running = undefined;
    }
  }

  private suggestRange(): void {
    [this.from.valueAsNumber, this.to.valueAsNumber] = rangeAround(this.parameters[this.choice.selectedIndex].value);
  }

  private draw(parameter: string, values: number[], batch: BatchResult, outline: Outline, quantity?: Quantity): void {
    const { status, unsolved } = batch;
    const size = quantity?.size ?? outline.dimension;
    const numbers = (quantity && batch[quantity.group]?.[quantity.name]) ?? batch.x;
    const names = (quantity ?? outline).names.slice(0, PALETTE.length);
    const curves = names.map((_, column) =>
      status.map((outcome, row) => (outcome === "solved" ? numbers[row * size + column] : null)),
    );
    const value = (_chart: unknown, entry: number | null): string => (entry === null ? "–" : formatNumber(entry));
    // Every second line is dashed, so that two equal variables both show.
    const lines = names.map((label, i) => ({ label, value, stroke: PALETTE[i], width: 2, dash: i % 2 ? [8, 6] : [] }));
    this.plot.draw(
      {
        scales: { x: { time: false } },
        axes: [axis(parameter, { size: 26 }), axis(quantity?.name ?? "answer", { size: 46 })],
        series: [{ label: parameter, value }, ...lines],
      },
      [values, ...curves],
    );
    const others = [...new Set(status)].filter((outcome) => outcome !== "solved");
    this.note.textContent = [
      `Solved ${INSTANCES - unsolved.length} of ${INSTANCES} instances on the worker pool.`,
      others.length > 0 ? ` The gaps are: ${others.join(", ")}.` : "",
      names.length < size ? ` The first ${names.length} of ${size} lines are drawn.` : "",
    ].join("");
  }
}
