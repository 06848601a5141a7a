/** Misuse: a problem, an option or a change that makes no sense. An outcome of a solve is a status, never an error. */
export class ProblemError extends Error {
  override readonly name = "ProblemError";
  /** Where the fault is, such as `set.lower[2]` or `options.sigma`. */
  readonly path: string;

  /** `detail` says what was found and what was expected; the message puts the path before it. */
  constructor(path: string, detail: string) {
    super(`${path}: ${detail}`);
    this.path = path;
  }
}
