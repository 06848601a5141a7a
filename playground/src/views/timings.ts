// The times of the methods and of the two backends, measured in a worker of their own.
import type { Comparison } from "varineq";
import { byId, type Child, html, table } from "../dom.js";
import { formatCount, formatDuration } from "../numbers.js";
import { Background } from "../worker/background.js";
import type { Report, TimedRun, Timing } from "../worker/messages.js";
import { chosenLimits, chosenMethods } from "./settings.js";

const MEASURING = "Measuring…";
/** Browsers blur their clocks, some by this much. */
const CLOCK_MS = 1;

const isSolved = ({ wasm, reference }: Timing): boolean => wasm.status === "solved" && reference.status === "solved";

function endingOf({ status, iterations }: TimedRun): string {
  return `${status} after ${formatCount(iterations)} step${iterations === 1 ? "" : "s"}`;
}

function methodRowOf(row: Omit<Comparison, "residuals">): Child[] {
  const { method, milliseconds } = row;
  return [
    html("span", {}, html("span", {}, method), html("small", {}, endingOf(row))),
    milliseconds < CLOCK_MS ? `under ${CLOCK_MS} ms` : formatDuration(Math.round(milliseconds)),
  ];
}

function rowOf({ name, wasm, reference }: Timing): Child[] {
  const [first, second] = [wasm, reference].map(endingOf);
  const ending = first === second ? first : `WASM: ${first}. Reference: ${second}`;
  // Runs that end differently have done different work.
  const ratio = wasm.status === reference.status ? `${(reference.milliseconds / wasm.milliseconds).toFixed(1)}×` : "–";
  return [
    html("span", {}, html("span", {}, name), html("small", {}, ending)),
    formatDuration(wasm.milliseconds),
    formatDuration(reference.milliseconds),
    html("strong", {}, ratio),
  ];
}

function noteOn(timings: Timing[]): string {
  return timings.every(isSolved)
    ? "Best time of one solve by contraction, without its set-up. A tiny problem leaves the kernel little to do."
    : "Best time of one run of contraction, without its set-up. It did not solve this problem, so those are the times of a run that ended without an answer.";
}

export class Timings {
  private readonly background = new Background((report) => this.receive(report));
  private readonly note = byId("timing-note");
  private timings: Timing[] = [];

  constructor(private readonly onEnd: () => void) {}

  get isBusy(): boolean {
    return this.background.isBusy;
  }

  run(text: string): void {
    this.clear();
    this.note.textContent = MEASURING;
    this.background.run({ kind: "time", text, limits: chosenLimits(), methods: chosenMethods() });
  }

  stop(): void {
    if (this.isBusy) this.note.textContent = "Stopped.";
    this.background.stop();
  }

  /** Drops times, finished or not, whose problem has changed. */
  clear(): void {
    this.stop();
    this.timings = [];
    this.note.textContent = "";
    for (const id of ["method-times", "timings"]) byId(id).replaceChildren();
  }

  private receive(report: Report): void {
    if (report.kind === "fault") this.note.textContent = report.message;
    if (report.kind === "methods timed" && report.rows.length > 0) {
      byId("method-times").replaceChildren(table(["Method", "Best time, with set-up"], report.rows.map(methodRowOf)));
    }
    if (report.kind === "timing") {
      this.timings.push(report.timing);
      byId("timings").replaceChildren(table(["Problem", "WASM", "Reference", "Speed-up"], this.timings.map(rowOf)));
    }
    if (report.kind !== "ended") return;
    if (this.note.textContent === MEASURING) this.note.textContent = noteOn(this.timings);
    this.onEnd();
  }
}
