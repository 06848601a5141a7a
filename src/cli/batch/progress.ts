// What a batch says on standard error: its progress on a terminal, why rows failed, and the final count.
import type { Instances } from "../../formats/instances/table.js";
import type { BatchResult } from "../../problem/result.js";
import { withFlagNames } from "../flags.js";
import { formatMilliseconds, printable } from "../layout.js";

const REDRAW_MS = 200;
const ERASE_LINE = "\r\x1B[K";

type Messages = Pick<NodeJS.WriteStream, "write" | "isTTY" | "columns">;

const grouped = (count: number) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
const rowsOf = (count: number) => `${grouped(count)} ${count === 1 ? "row" : "rows"}`;

function formatRate(rows: number, milliseconds: number): string {
  const rate = (1000 * rows) / milliseconds;
  return `${rate < 10 ? Number(rate.toPrecision(2)) : grouped(Math.round(rate))} rows/s`;
}

function formatTimeLeft(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor(seconds / 60) % 60} min`;
}

/** `share` is the part of the input that is done, if its size is known. */
export function formatProgress(rows: number, milliseconds: number, share?: number): string {
  if (rows === 0) return "0 rows";
  const done = `${rowsOf(rows)}, ${formatRate(rows, milliseconds)}`;
  if (!share) return done;
  return `${Math.floor(100 * share)}%: ${done}, ${formatTimeLeft((milliseconds * (1 - share)) / share)} left`;
}

export class Progress {
  private readonly counts = new Map<string, number>([["solved", 0]]);
  private readonly started = performance.now();
  private readonly timer?: NodeJS.Timeout;
  private rows = 0;
  private share?: number;
  private drawnAt = this.started;
  private isShown = false;

  constructor(
    private readonly file: string,
    private readonly messages: Messages,
  ) {
    if (messages.isTTY) this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  }

  get isAllSolved(): boolean {
    return this.counts.get("solved") === this.rows;
  }

  /** Counts a chunk. Each invalid row is explained; of another status the first, as its advice holds for the rest. */
  async record({ lines, faults }: Instances, result: BatchResult, share?: number): Promise<void> {
    const notes: string[] = [];
    for (const { index, message } of result.unsolved) {
      const status = result.status[index];
      const isFirst = this.add(status, 1) === 1;
      if (isFirst || status === "invalid")
        notes.push(`${this.file}: line ${lines[index]}: ${status}: ${faults.get(index) ?? withFlagNames(message)}`);
    }
    this.add("solved", result.count - result.unsolved.length);
    this.rows += result.count;
    this.share = share;
    await this.say(notes);
    // No timer runs while this thread solves.
    if (this.timer && performance.now() - this.drawnAt >= REDRAW_MS) this.draw();
  }

  /** Resolves once the lines are written, so that a slow reader of them holds the batch back. */
  say(lines: string[]): Promise<void> {
    if (lines.length === 0) return Promise.resolve();
    this.erase();
    const text = lines.map((line) => `varineq: ${printable(line)}\n`).join("");
    return new Promise((done) => this.messages.write(text, () => done()));
  }

  /** Before anything else is written to the terminal. */
  erase(): void {
    if (this.isShown) this.messages.write(ERASE_LINE);
    this.isShown = false;
  }

  stop(): void {
    clearInterval(this.timer);
    this.erase();
  }

  get summary(): string {
    const milliseconds = performance.now() - this.started;
    const counts = [...this.counts].map(([status, count]) => `${grouped(count)} ${status}`).join(", ");
    return `${rowsOf(this.rows)} in ${formatMilliseconds(milliseconds)} (${formatRate(this.rows, milliseconds)}): ${counts}`;
  }

  private add(status: string, more: number): number {
    const count = (this.counts.get(status) ?? 0) + more;
    this.counts.set(status, count);
    return count;
  }

  private draw(): void {
    this.drawnAt = performance.now();
    const text = formatProgress(this.rows, this.drawnAt - this.started, this.share);
    // A line that wraps could not be erased.
    this.messages.write(ERASE_LINE + text.slice(0, (this.messages.columns || 80) - 1));
    this.isShown = true;
  }
}
