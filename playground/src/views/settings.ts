// The choice of methods and limits.
import type { Method } from "varineq";
import { METHOD_COLOURS } from "../colours.js";
import { byId, choose, html } from "../dom.js";
import type { Choices } from "../keeping/state.js";
import type { Limits } from "../worker/messages.js";

const FIRST_METHODS: string[] = ["auto", "fang-chen-yang", "korpelevich"] satisfies Method[];

export function offerSettings(onChange: () => void): void {
  for (const [method, colour] of Object.entries(METHOD_COLOURS)) {
    const box = html("input", { type: "checkbox", value: method, autocomplete: "off" });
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

const LISTS = ["tolerance", "limit"];

export function settingsChoices(): Choices {
  const lists = LISTS.map((id) => [id, byId<HTMLSelectElement>(id).value]);
  return { methods: chosenMethods().join(), ...Object.fromEntries(lists) };
}

export function restoreSettings(choices: Choices): void {
  const methods = choices.methods?.split(",") ?? FIRST_METHODS;
  for (const box of byId("methods").querySelectorAll("input")) box.checked = methods.includes(box.value);
  for (const id of LISTS) choose(byId(id), choices[id]);
}

/** A solver's message, with its options named as this page's controls. */
export function inPageWords(message: string): string {
  return message.replaceAll("`maxIterations`", "the iteration limit").replaceAll("`tolerance`", "the tolerance");
}
