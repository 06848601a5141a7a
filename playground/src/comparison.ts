// Sends the problem to a worker, and hands what comes back to the views.
import { byId } from "./dom.js";
import { showAnswer } from "./views/answer.js";
import { showConvergence } from "./views/convergence.js";
import type { Editor } from "./views/editor.js";
import type { PlaneView } from "./views/plane.js";
import { chosenLimits, chosenMethods } from "./views/settings.js";
import { Background } from "./worker/background.js";
import type { Outline, Report, Run } from "./worker/messages.js";

/** Partial results wait this long, so that a quick job is drawn once, whole, and nothing flickers. */
const DRAW_DELAY_MS = 100;

export class Comparison {
  /** Absent while the text has a fault. */
  outline?: Outline;
  /** Whether a newer job has been asked for since the outline's. */
  private isOutlineOld = false;
  private runs: Run[] = [];
  private timer?: ReturnType<typeof setTimeout>;
  private readonly background = new Background((report) => this.receive(report));

  constructor(
    private readonly editor: Editor,
    private readonly plane: PlaneView,
    private readonly onEnd: () => void,
  ) {}

  get isBusy(): boolean {
    return this.background.isBusy;
  }

  run(view: "keep view" | "fit view"): void {
    this.isOutlineOld = true;
    const frame = view === "keep view" ? this.plane.frame : undefined;
    this.background.run({
      kind: "compare",
      text: this.editor.text,
      limits: chosenLimits(),
      methods: chosenMethods(),
      frame,
    });
  }

  stop(): void {
    this.background.stop();
  }

  private receive(report: Report): void {
    if (report.kind === "outline") {
      this.outline = report.outline;
      this.isOutlineOld = this.background.isBehind;
      this.runs = [];
      this.editor.clearFault();
    } else if (report.kind === "run") {
      this.runs = [...this.runs.filter(({ method }) => method !== report.run.method), report.run];
    } else if (report.kind === "fault") {
      this.outline = undefined;
      if (!this.background.isBehind) this.editor.showFault(report.path, report.message);
    }
    if (report.kind === "ended") {
      this.draw();
      this.onEnd();
    } else if (report.kind !== "began") {
      this.timer ??= setTimeout(() => this.draw(), DRAW_DELAY_MS);
    }
  }

  private draw(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { outline, runs, isBusy } = this;
    byId("results").classList.toggle("stale", !outline);
    if (!outline) return;
    byId("problem-name").textContent = outline.name;
    this.plane.show(outline.scene, outline.names, this.isOutlineOld);
    this.plane.showRuns(runs);
    showConvergence(runs, isBusy ? "running" : "stopped");
    const whyIdle = chosenMethods().length === 0 ? "Choose a method." : "Stopped before any method had finished.";
    showAnswer(outline, runs, isBusy ? "Solving…" : whyIdle);
  }
}
