// Connects the controls. Every change goes into the text, and the text is then solved.
import { Comparison } from "./comparison.js";
import { byId, html } from "./dom.js";
import { EXAMPLE_NAMES, exampleText, FIRST_EXAMPLE } from "./examples.js";
import { scalarParameters, withParameter, withStart } from "./text/edits.js";
import { Editor } from "./views/editor.js";
import { PlaneView } from "./views/plane.js";
import { offerSettings } from "./views/settings.js";
import { showSliders } from "./views/sliders.js";
import { Sweep } from "./views/sweep.js";
import { Timings } from "./views/timings.js";

/** Half-typed text is nearly always broken, so a solve waits for a pause. */
const TYPING_PAUSE_MS = 300;
const MAX_SLIDERS = 100;

let typingTimer: ReturnType<typeof setTimeout> | undefined;
const examples = byId<HTMLSelectElement>("example");
const editor = new Editor(awaitPause);
const plane = new PlaneView((start) => rewrite(withStart(editor.text, start)));
const comparison = new Comparison(editor, plane, () => {
  if (comparison.outline) sweep.offerQuantities(comparison.outline.quantities);
  showActivity();
});
const sweep = new Sweep();
const timings = new Timings(showActivity);

function showActivity(): void {
  const isSolving = comparison.isBusy || typingTimer !== undefined;
  const activity = isSolving ? "Solving…" : sweep.isBusy ? "Sweeping…" : timings.isBusy ? "Timing…" : "";
  byId("activity").textContent = activity;
  byId("stop").setAttribute("aria-disabled", String(!activity));
}

function cancelPause(): void {
  clearTimeout(typingTimer);
  typingTimer = undefined;
}

function awaitPause(): void {
  cancelPause();
  typingTimer = setTimeout(readText, TYPING_PAUSE_MS);
  showActivity();
}

function solve(view: "keep view" | "fit view"): void {
  sweep.clear();
  timings.clear();
  comparison.run(view);
  showActivity();
}

/** For a change that a control makes: the sliders and the view stay as they are, under the visitor's hand. */
function rewrite(text: string): void {
  editor.text = text;
  solve("keep view");
}

function readText(): void {
  cancelPause();
  const parameters = scalarParameters(editor.text).slice(0, MAX_SLIDERS);
  showSliders(parameters, (parameter, value) => rewrite(withParameter(editor.text, parameter, value)));
  sweep.offer(parameters);
  solve("fit view");
}

function open(example: string): void {
  examples.value = example;
  editor.text = exampleText(example);
  editor.scrollToTop();
  readText();
}

function stop(): void {
  cancelPause();
  for (const work of [comparison, sweep, timings]) work.stop();
  showActivity();
}

examples.append(
  ...EXAMPLE_NAMES.map((name) =>
    html("option", { value: name }, name[0].toUpperCase() + name.slice(1).replaceAll("-", " ")),
  ),
);
examples.addEventListener("change", () => open(examples.value));
offerSettings(() => solve("keep view"));
byId("solve").addEventListener("click", readText);
byId("stop").addEventListener("click", stop);
addEventListener("keydown", ({ key }) => key === "Escape" && stop());
byId("open-parameters").addEventListener("click", () => {
  open("braess");
  byId("sweep").focus();
});
byId("sweep-form").addEventListener("submit", (event) => {
  event.preventDefault();
  sweep.run(editor.text, comparison.outline).finally(showActivity);
  showActivity();
});
byId("time").addEventListener("click", () => {
  timings.run(editor.text);
  showActivity();
});
open(FIRST_EXAMPLE);
