// Undo and redo. A textarea's own list is lost whenever a script sets its text, as a slider or an example does.

const MAX_STEPS = 200;
/** Changes by one means that follow each other this closely are one step. */
const PAUSE_MS = 1000;

export class UndoList<Version> {
  private readonly past: Version[] = [];
  private future: Version[] = [];
  private last?: { means?: string; time: number };

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** `before` is about to be replaced. A change with no `means`, such as typing or one slider, is a step by itself. */
  record(before: Version, means?: string): void {
    const time = performance.now();
    if (!means || means !== this.last?.means || time - this.last.time > PAUSE_MS) this.past.push(before);
    if (this.past.length > MAX_STEPS) this.past.shift();
    this.future = [];
    this.last = { means, time };
  }

  /** The version that takes the place of `present`, if there is one. */
  step(direction: "undo" | "redo", present: Version): Version | undefined {
    const [from, to] = direction === "undo" ? [this.past, this.future] : [this.future, this.past];
    if (from.length > 0) to.push(present);
    this.last = undefined;
    return from.pop();
  }
}
