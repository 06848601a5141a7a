// The parameters' controls. A number has a slider, with a box for values that the slider does not reach. A label has a list.
import { byId, choose, html } from "../dom.js";
import { formatNumber, roundSize, roundTo } from "../numbers.js";
import { type Entry, isNumeric, type Parameter } from "../text/parameters.js";

type OnChange = (entry: Entry) => void;

/** A longer number would leave its slider no room. */
const MAX_CHARACTERS = 13;
/** A smaller slope is rounding. */
const NO_SLOPE = 1e-12;

/** From 0 to about twice the value: a parameter's sign usually matters. */
export function rangeAround(value: number): [low: number, high: number] {
  if (value === 0) return [-10, 10];
  const end = Number((2 * value).toPrecision(2));
  return value > 0 ? [0, end] : [end, 0];
}

/** Of the chosen number of the answer, by the path of a change. */
let slopes: ReadonlyMap<string, number> = new Map();
let isCorner = false;

function slopeText(path: string): string {
  const slope = slopes.get(path);
  if (slope === undefined) return "";
  return `slope ${formatNumber(Math.abs(slope) < NO_SLOPE ? 0 : slope)}${isCorner ? ", of one side" : ""}`;
}

export function showSlopes(found: ReadonlyMap<string, number>, isDifferentiable = true): void {
  [slopes, isCorner] = [found, !isDifferentiable];
  for (const shown of byId("parameters").querySelectorAll<HTMLElement>(".slope"))
    shown.textContent = slopeText(shown.dataset.path ?? "");
}

function sliderOf(entry: Entry<number>, id: string, change: (value: number) => void): HTMLElement[] {
  const slider = html("input", { type: "range", id, autocomplete: "off", "aria-label": entry.name });
  const box = html("input", {
    type: "number",
    step: "any",
    autocomplete: "off",
    value: entry.value,
    "aria-label": `${entry.name}, exactly`,
  });
  function centreOn(value: number): void {
    const [min, max] = rangeAround(value);
    const step = roundSize((max - min) / 200);
    Object.assign(slider, { min, max, step, value });
    // The box holds the slider's longest value whole: 1100000 that is cut short reads as 110000.
    const lengths = [value, roundTo(min + step, step), roundTo(max - step, step)].map((one) => String(one).length);
    box.style.setProperty("--length", String(Math.min(Math.max(...lengths), MAX_CHARACTERS)));
  }
  centreOn(entry.value);
  slider.addEventListener("input", () => {
    box.value = slider.value;
    change(slider.valueAsNumber);
  });
  box.addEventListener("input", () => {
    if (!Number.isFinite(box.valueAsNumber)) return;
    centreOn(box.valueAsNumber);
    change(box.valueAsNumber);
  });
  return [slider, box, html("span", { class: "slope", "data-path": entry.change }, slopeText(entry.change))];
}

function listOf(choices: readonly string[], chosen: string, attributes: Record<string, string>): HTMLSelectElement {
  const list = html("select", { ...attributes, autocomplete: "off" });
  for (const choice of choices) list.append(html("option", { value: choice }, choice));
  choose(list, chosen);
  return list;
}

/** What changes one entry. The entry keeps its new value, for when its control is made again. */
function controlOf(entry: Entry, { choices = [] }: Parameter, id: string, onChange: OnChange): HTMLElement[] {
  const change = (value: Entry["value"]): void => onChange(Object.assign(entry, { value }));
  if (isNumeric(entry)) return sliderOf(entry, id, change);
  const list = listOf(choices, String(entry.value), { id, class: "label", "aria-label": entry.name });
  list.addEventListener("input", () => change(list.value));
  return [list];
}

/** The entry that was last picked of each array, which outlasts typing. */
const picked = new Map<string, string>();

function listedRow(parameter: Parameter, id: string, onChange: OnChange): HTMLElement[] {
  const { name, entries } = parameter;
  const names = entries.map((entry) => entry.name);
  const list = listOf(names, picked.get(name) ?? "", { class: "entries", "aria-label": `Entry of ${name}` });
  const control = (): HTMLElement[] => controlOf(entries[list.selectedIndex], parameter, id, onChange);
  const row = html("div", { class: "listed" }, ...control());
  list.addEventListener("input", () => {
    picked.set(name, list.value);
    row.replaceChildren(...control());
  });
  return [list, row];
}

function rowsOf(parameter: Parameter, nextId: () => string, onChange: OnChange): HTMLElement[] {
  if (parameter.isListed) return listedRow(parameter, nextId(), onChange);
  return parameter.entries.flatMap((entry) => {
    const id = nextId();
    // A long name breaks before its index.
    const parts = entry.name.split(/(?=\[)/).flatMap((part) => [part, html("wbr")]);
    return [html("label", { for: id }, ...parts), ...controlOf(entry, parameter, id, onChange)];
  });
}

export function showSliders(parameters: Parameter[], onChange: OnChange): void {
  let count = 0;
  const nextId = (): string => `parameter-${count++}`;
  byId("parameters-card").hidden = parameters.length === 0;
  byId("parameters").replaceChildren(...parameters.flatMap((parameter) => rowsOf(parameter, nextId, onChange)));
}
