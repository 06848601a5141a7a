/** Measures the rate at which the residual falls over a run of steps. */
export class Rate {
  steps = 0;
  /** The least residual within the rate. */
  least = Infinity;
  /** Of the last closed rate: the steps that a tenfold fall took. Infinity if there was no fall. */
  stepsPerDecade = Infinity;
  private first = Infinity;

  constructor(private readonly options: { readonly tolerance: number }) {}

  open(residual: number): void {
    this.steps = 0;
    this.first = residual;
    this.least = residual;
  }

  count(residual: number): void {
    this.steps++;
    this.least = Math.min(this.least, residual);
  }

  /** Opens the next rate, and returns how many steps the tolerance is away at this one's rate. */
  close(residual: number): number {
    this.stepsPerDecade = residual < this.first ? this.steps / Math.log10(this.first / residual) : Infinity;
    this.open(residual);
    return this.stepsPerDecade * Math.log10(residual / this.options.tolerance);
  }
}
