// What to sweep, over what range, and what to draw.
import { byId, choose, html } from "../dom.js";
import type { Choices } from "../keeping/state.js";
import type { Entry } from "../text/parameters.js";
import type { Quantity } from "../worker/messages.js";
import { rangeAround } from "./sliders.js";

export interface SweepRequest {
  parameter: Entry<number>;
  /** Absent for the variables. */
  quantity?: Quantity;
  low: number;
  high: number;
}

export class SweepForm {
  private readonly parameter = byId<HTMLSelectElement>("sweep-parameter");
  private readonly shown = byId<HTMLSelectElement>("sweep-shown");
  private readonly from = byId<HTMLInputElement>("sweep-from");
  private readonly to = byId<HTMLInputElement>("sweep-to");
  private parameters: Entry<number>[] = [];
  private quantities: Quantity[] = [];
  /** The visitor's last choices. They wait here while the text at hand does not offer them. */
  choices: Choices = {};

  constructor(onChange: () => void) {
    byId("sweep-form").addEventListener("input", ({ target }) => {
      if (target === this.parameter) this.suggestRange();
      const { parameter, shown, from, to } = this;
      this.choices = { parameter: parameter.value, shown: shown.value, from: from.value, to: to.value };
      onChange();
    });
  }

  get request(): SweepRequest {
    const [low, high] = [this.from.valueAsNumber, this.to.valueAsNumber].sort((a, b) => a - b);
    const quantity = this.quantities[this.shown.selectedIndex - 1];
    return { parameter: this.parameters[this.parameter.selectedIndex], quantity, low, high };
  }

  offerParameters(parameters: Entry<number>[]): void {
    this.parameters = parameters;
    this.parameter.replaceChildren(...parameters.map(({ name }) => html("option", { value: name }, name)));
    byId("sweep-form").hidden = parameters.length === 0;
    byId("no-sweep").hidden = parameters.length > 0;
    const { parameter, from = "", to = "" } = this.choices;
    choose(this.parameter, parameter);
    if (this.parameter.value === parameter) [this.from.value, this.to.value] = [from, to];
    else if (parameters.length > 0) this.suggestRange();
  }

  /** A model's sweep may draw any one of these, in place of the variables. */
  offerQuantities(quantities: Quantity[]): void {
    this.quantities = quantities;
    const titles = ["the variables", ...quantities.map(({ title }) => title)];
    this.shown.replaceChildren(...titles.map((title) => html("option", { value: title }, title)));
    choose(this.shown, this.choices.shown);
    byId("sweep-shown-field").hidden = quantities.length === 0;
  }

  private suggestRange(): void {
    const { value } = this.parameters[this.parameter.selectedIndex];
    [this.from.valueAsNumber, this.to.valueAsNumber] = rangeAround(value);
  }
}
