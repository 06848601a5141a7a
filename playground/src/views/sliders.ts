// A slider for each scalar parameter, with a box for values that the slider does not reach.
import { byId, html } from "../dom.js";
import { roundSize, roundTo } from "../numbers.js";
import type { Parameter } from "../text/edits.js";

type OnChange = (parameter: Parameter, value: number) => void;

/** A longer number would leave its slider no room. */
const MAX_CHARACTERS = 13;

/** From 0 to about twice the value: a parameter's sign usually matters. */
export function rangeAround(value: number): [low: number, high: number] {
  if (value === 0) return [-10, 10];
  const end = Number((2 * value).toPrecision(2));
  return value > 0 ? [0, end] : [end, 0];
}

function controlsOf(parameter: Parameter, id: string, onChange: OnChange): HTMLElement[] {
  const slider = html("input", { type: "range", id, autocomplete: "off" });
  const box = html("input", {
    type: "number",
    step: "any",
    autocomplete: "off",
    value: parameter.value,
    "aria-label": `${parameter.name}, exactly`,
  });
  function centreOn(value: number): void {
    const [min, max] = rangeAround(value);
    const step = roundSize((max - min) / 200);
    Object.assign(slider, { min, max, step, value });
    // The box holds the slider's longest value whole: 1100000 that is cut short reads as 110000.
    const lengths = [value, roundTo(min + step, step), roundTo(max - step, step)].map((one) => String(one).length);
    box.style.setProperty("--length", String(Math.min(Math.max(...lengths), MAX_CHARACTERS)));
  }
  centreOn(parameter.value);
  slider.addEventListener("input", () => {
    box.value = slider.value;
    onChange(parameter, slider.valueAsNumber);
  });
  box.addEventListener("input", () => {
    if (!Number.isFinite(box.valueAsNumber)) return;
    centreOn(box.valueAsNumber);
    onChange(parameter, box.valueAsNumber);
  });
  // A long name breaks before its index.
  const parts = parameter.name.split(/(?=\[)/).flatMap((part) => [part, html("wbr")]);
  return [html("label", { for: id }, ...parts), slider, box];
}

export function showSliders(parameters: Parameter[], onChange: OnChange): void {
  byId("parameters-card").hidden = parameters.length === 0;
  byId("parameters").replaceChildren(
    ...parameters.flatMap((parameter, index) => controlsOf(parameter, `parameter-${index}`, onChange)),
  );
}
