// The page's side of a worker. A solve is synchronous, so the one way to stop it from here is to end its worker.
import type { Job, Report } from "./messages.js";

/** A job that has been replaced may go on this long. Finishing a quick one is cheaper than starting a new worker. */
const PATIENCE_MS = 200;

/** Runs one job at a time. Of the jobs that arrive meanwhile, only the last is run. */
export class Background {
  private worker?: Worker;
  private running?: Job;
  private waiting?: Job;
  private hasBegun = false;
  private timer?: ReturnType<typeof setTimeout>;

  /** A report comes with its job, which a newer one may have replaced by then. */
  constructor(private readonly onReport: (report: Report, job?: Job) => void) {}

  get isBusy(): boolean {
    return this.running !== undefined;
  }

  run(job: Job): void {
    this.waiting = job;
    if (this.isBusy) this.limitPatience();
    else this.startNext();
  }

  stop(): void {
    this.waiting = undefined;
    if (this.isBusy) this.abandon();
  }

  /** A worker that is still loading is left alone: another would be no faster. */
  private limitPatience(): void {
    if (this.waiting && this.hasBegun) this.timer ??= setTimeout(() => this.abandon(), PATIENCE_MS);
  }

  private abandon(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.receive({ kind: "ended" });
  }

  private startNext(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.hasBegun = false;
    this.running = this.waiting;
    if (!this.waiting) return;
    this.worker ??= this.spawn();
    this.worker.postMessage(this.waiting);
    this.waiting = undefined;
  }

  private spawn(): Worker {
    const worker = new Worker(new URL("./script.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Report>) => {
      if (worker === this.worker) this.receive(data);
    });
    worker.addEventListener("error", ({ message }) => {
      if (worker !== this.worker) return;
      this.receive({ kind: "fault", path: "", message: message || "The solver's script did not load." });
      this.abandon();
    });
    return worker;
  }

  private receive(report: Report): void {
    const job = this.running;
    if (report.kind === "began") this.hasBegun = true;
    if (report.kind === "ended") this.startNext();
    else this.limitPatience();
    this.onReport(report, job);
  }
}
