// Connects the controls. Every change goes into the text, and the text is then kept and solved.
import { Comparison } from "./comparison.js";
import { byId } from "./dom.js";
import { withEntry, withStart } from "./text/edits.js";
import { isNumeric, type Parameter, parametersOf } from "./text/parameters.js";
import { tryReading } from "./text/read.js";
import { describePlace } from "./text/tree.js";
import { Editor } from "./views/editor.js";
import { Keeper } from "./views/keeper.js";
import { PlaneView } from "./views/plane.js";
import { offerSettings, restoreSettings, settingsChoices } from "./views/settings.js";
import { showSliders } from "./views/sliders.js";
import { Slopes } from "./views/slopes.js";
import { Sweep } from "./views/sweep.js";
import { SweepForm } from "./views/sweep-form.js";
import { Timings } from "./views/timings.js";

/** Half-typed text is nearly always broken, so a solve waits for a pause. */
const TYPING_PAUSE_MS = 300;
const MAX_PARAMETERS = 100;

let typingTimer: ReturnType<typeof setTimeout> | undefined;
const editor = new Editor({ onType, onStep: (direction) => keeper.step(direction) });
const plane = new PlaneView((start) => rewrite(withStart(editor.text, start), "start"));
const comparison = new Comparison(editor, plane, () => {
  if (comparison.outline) sweepForm.offerQuantities(comparison.outline.quantities);
  if (comparison.outline && !comparison.isBusy) slopes.run(editor.text, comparison.outline);
  showActivity();
});
const slopes = new Slopes();
const sweep = new Sweep();
const sweepForm = new SweepForm(() => {
  sweep.clear();
  keeper.settingsChanged();
  showActivity();
});
const timings = new Timings(showActivity);
const keeper: Keeper = new Keeper({
  settings: () => ({ settings: settingsChoices(), sweep: sweepForm.choices }),
  restore(kept) {
    restoreSettings(kept.settings);
    sweepForm.choices = kept.sweep;
  },
  show(text) {
    editor.open(text);
    editor.clearFault();
    // Another text's sliders must not stay, if this one cannot be read.
    offerParameters([]);
    outdate();
    solveText();
  },
  isValid: () => comparison.outline !== undefined,
});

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

function dropMeasurements(): void {
  sweep.clear();
  timings.clear();
}

function outdate(): void {
  dropMeasurements();
  slopes.clear();
  comparison.outdate();
}

function onType(isWhole: boolean): void {
  keeper.typed(editor.text, isWhole);
  outdate();
  cancelPause();
  typingTimer = setTimeout(solveText, TYPING_PAUSE_MS);
  showActivity();
}

/** For a change that a control makes: the sliders and the view stay as they are, under the visitor's hand. */
function solveAgain(): void {
  dropMeasurements();
  comparison.run("keep view");
  showActivity();
}

function rewrite(text: string, control: string): void {
  editor.text = text;
  keeper.adjusted(text, control);
  solveAgain();
}

function offerParameters(parameters: Parameter[]): void {
  showSliders(parameters, (moved) => rewrite(withEntry(editor.text, moved), moved.change));
  slopes.offerParameters(parameters);
  sweepForm.offerParameters(parameters.flatMap(({ entries }) => entries.filter(isNumeric)));
}

/** While a text cannot be read its sliders stay, out of use, so that the editor below them does not jump. */
function readControls(): void {
  cancelPause();
  const reading = tryReading(editor.text);
  byId("parameters").inert = !reading;
  byId("reading").textContent = reading?.isProgram
    ? `Only the object at ${describePlace(editor.text, reading.root.start)} is read. The code around it is not run.`
    : "";
  if (reading) offerParameters(parametersOf(reading.root).slice(0, MAX_PARAMETERS));
}

function solveText(): void {
  readControls();
  comparison.run("fit view");
  showActivity();
}

function stop(): void {
  if (typingTimer !== undefined) readControls();
  for (const work of [comparison, sweep, timings]) work.stop();
  slopes.clear();
  showActivity();
}

offerSettings(() => {
  keeper.settingsChanged();
  solveAgain();
});
byId("solve").addEventListener("click", solveText);
byId("stop").addEventListener("click", stop);
addEventListener("keydown", ({ key }) => key === "Escape" && stop());
byId("open-parameters").addEventListener("click", () => {
  keeper.open("braess");
  byId("sweep").focus();
});
byId("sweep-form").addEventListener("submit", (event) => {
  event.preventDefault();
  sweep.run(editor.text, sweepForm.request, comparison.outline).finally(showActivity);
  showActivity();
});
byId("time").addEventListener("click", () => {
  timings.run(editor.text);
  showActivity();
});
keeper.begin();
