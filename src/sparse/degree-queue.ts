import { NONE, type Workspace } from "./workspace.js";

/**
 * Variables by degree, a doubly linked list for each. Among equals the newest comes first, which keeps the
 * elimination in one neighbourhood: a band is consumed from its end.
 */
export class DegreeQueue {
  private readonly newest: Int32Array;
  private readonly older: Int32Array;
  private readonly newer: Int32Array;
  /** No variable has a smaller degree. */
  private floor = 0;

  constructor(size: number, workspace: Workspace) {
    this.newest = workspace.take(size).fill(NONE);
    this.older = workspace.take(size);
    this.newer = workspace.take(size);
  }

  insert(variable: number, degree: number): void {
    const displaced = this.newest[degree];
    this.older[variable] = displaced;
    this.newer[variable] = NONE;
    if (displaced !== NONE) this.newer[displaced] = variable;
    this.newest[degree] = variable;
    if (degree < this.floor) this.floor = degree;
  }

  /** `degree` is the one that the variable was inserted with. */
  remove(variable: number, degree: number): void {
    const older = this.older[variable];
    const newer = this.newer[variable];
    if (older !== NONE) this.newer[older] = newer;
    if (newer !== NONE) this.older[newer] = older;
    else this.newest[degree] = older;
  }

  /** The queue must not be empty. */
  takeSmallest(): number {
    while (this.newest[this.floor] === NONE) this.floor++;
    const variable = this.newest[this.floor];
    this.remove(variable, this.floor);
    return variable;
  }
}
