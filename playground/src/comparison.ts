// Sends the problem to a worker, and hands what comes back to the views.
import { byId } from "./dom.js";
import { showAnswer, showOutOfDate } from "./views/answer.js";
import { showConvergence } from "./views/convergence.js";
import type { Editor } from "./views/editor.js";
import type { PlaneView } from "./views/plane.js";
import { chosenLimits, chosenMethods } from "./views/settings.js";
import { Background } from "./worker/background.js";
import type { Job, Outline, Report, Trace } from "./worker/messages.js";

/** Partial results wait this long, so that a quick job is drawn once, whole, and nothing flickers. */
const DRAW_DELAY_MS = 100;

/** Why what is shown does not answer the present text and settings. */
const LAPSES = {
  edited: "The text has changed.",
  fault: "The text has an error.",
  stopped: "Stopped before the last change was solved. Press Solve.",
};

export class Comparison {
  /** The job for the present text and settings, if one has been sent. */
  private wanted?: Job;
  private shown?: { job: Job; outline: Outline; runs: Trace[] };
  /** A slider or a drag makes none while its job is on the way: the picture stays live under the visitor's hand. */
  private lapse?: keyof typeof LAPSES = "edited";
  private timer?: ReturnType<typeof setTimeout>;
  private readonly background = new Background((report, job) => this.receive(report, job));

  constructor(
    private readonly editor: Editor,
    private readonly plane: PlaneView,
    private readonly onEnd: () => void,
  ) {}

  get isBusy(): boolean {
    return this.background.isBusy;
  }

  /** Absent unless the present text is known to be valid. */
  get outline(): Outline | undefined {
    return this.lapse ? undefined : this.shown?.outline;
  }

  /** For a text that is another problem, or may be. */
  outdate(): void {
    this.wanted = undefined;
    this.lapse = "edited";
    this.draw();
  }

  run(view: "keep view" | "fit view"): void {
    const frame = view === "keep view" && !this.lapse ? this.plane.frame : undefined;
    this.wanted = { kind: "compare", text: this.editor.text, limits: chosenLimits(), methods: chosenMethods(), frame };
    this.background.run(this.wanted);
  }

  stop(): void {
    const isUnanswered = !this.wanted || (this.isBusy && this.shown?.job !== this.wanted);
    if (isUnanswered) this.lapse = "stopped";
    this.background.stop();
    this.draw();
  }

  private receive(report: Report, job?: Job): void {
    const { shown } = this;
    if (report.kind === "outline" && job) {
      this.shown = { job, outline: report.outline, runs: [] };
      if (job === this.wanted) {
        this.lapse = undefined;
        this.editor.clearFault();
      }
    } else if (report.kind === "run" && shown) {
      shown.runs = [...shown.runs.filter(({ method }) => method !== report.run.method), report.run];
    } else if (report.kind === "fault" && job === this.wanted) {
      this.lapse = "fault";
      this.editor.showFault(report.path, report.message);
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
    const { shown, lapse, isBusy } = this;
    byId("page").classList.toggle("stale", lapse !== undefined);
    this.plane.lock(lapse !== undefined);
    if (lapse) showOutOfDate(LAPSES[lapse]);
    if (lapse || !shown) return;
    const { job, outline, runs } = shown;
    byId("problem-name").textContent = outline.name;
    this.plane.show(outline.scene, outline.names, job !== this.wanted);
    this.plane.showRuns(runs);
    showConvergence(runs, isBusy ? "running" : "stopped");
    const whyIdle = chosenMethods().length === 0 ? "Choose a method." : "Stopped before any method had finished.";
    showAnswer(outline, runs, job.limits.tolerance, isBusy ? "Solving…" : whyIdle);
  }
}
