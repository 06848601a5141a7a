// The choice of methods and limits.
import type { Method } from "varineq";
import { METHOD_COLOURS } from "../colours.js";
import { byId, html } from "../dom.js";
import type { Limits } from "../worker/messages.js";

const FIRST_METHODS: string[] = ["auto", "fang-chen-yang", "korpelevich"] satisfies Method[];

export function offerSettings(onChange: () => void): void {
  for (const [method, colour] of Object.entries(METHOD_COLOURS)) {
    const box = html("input", { type: "checkbox", value: method });
    box.checked = FIRST_METHODS.includes(method);
    byId("methods").append(html("label", { style: `--colour: ${colour}` }, box, method));
  }
  byId("methods-card").addEventListener("change", onChange);
}

export function chosenMethods(): Method[] {
  return [...byId("methods").querySelectorAll<HTMLInputElement>(":checked")].map((box) => box.value as Method);
}

export function chosenLimits(): Limits {
  const numberIn = (id: string): number => Number(byId<HTMLSelectElement>(id).value);
  return { tolerance: numberIn("tolerance"), maxIterations: numberIn("limit") };
}
