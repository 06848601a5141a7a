// The two backends' times, measured in a worker of their own.
import { byId, html, table } from "../dom.js";
import { formatDuration } from "../numbers.js";
import { Background } from "../worker/background.js";
import type { Report, Timing } from "../worker/messages.js";
import { chosenLimits } from "./settings.js";

const MEASURING = "Measuring…";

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
    this.background.run({ kind: "time", text, limits: chosenLimits() });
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
    byId("timings").replaceChildren();
  }

  private receive(report: Report): void {
    if (report.kind === "fault") this.note.textContent = report.message;
    if (report.kind === "timing") {
      this.timings.push(report.timing);
      const rows = this.timings.map(({ name, wasm, reference }) => [
        name,
        formatDuration(wasm),
        formatDuration(reference),
        html("strong", {}, `${(reference / wasm).toFixed(1)}×`),
      ]);
      byId("timings").replaceChildren(table(["Problem", "WASM", "Reference", "Speed-up"], rows));
    }
    if (report.kind !== "ended") return;
    if (this.note.textContent === MEASURING) {
      this.note.textContent =
        "Best time of one solve by contraction, without its set-up. A tiny problem leaves the kernel little to do.";
    }
    this.onEnd();
  }
}
