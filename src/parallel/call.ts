// A call whose work is done elsewhere. It settles once: by its answer, its signal or a failure.

export abstract class Call<Value> {
  readonly promise: Promise<Value>;
  isSettled = false;
  private resolve!: (value: Value) => void;
  private reject!: (error: unknown) => void;
  private readonly listener = (): void => this.onSignal();

  /** `onSettled` runs as soon as the call ends, for whatever reason, so that its owner stops the work on it. */
  constructor(
    private readonly signal: AbortSignal | undefined,
    private readonly onSettled: () => void,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }

  /** The value of a call that is ended early. */
  protected abstract soFar(): Value;

  /** Starts to follow the signal. A call that is aborted already settles here. */
  begin(): void {
    if (this.signal?.aborted) this.abort();
    else this.signal?.addEventListener("abort", this.listener);
  }

  /** Resolves now. */
  abort(): void {
    this.settle(() => this.soFar());
  }

  protected onSignal(): void {
    this.abort();
  }

  fail(error: unknown): void {
    this.settle(() => {
      throw error;
    });
  }

  /** Resolves with what `outcome` returns, or rejects with what it throws, unless the call has ended already. */
  protected settle(outcome: () => Value): void {
    if (this.isSettled) return;
    this.isSettled = true;
    this.signal?.removeEventListener("abort", this.listener);
    this.onSettled();
    try {
      this.resolve(outcome());
    } catch (error) {
      this.reject(error);
    }
  }
}
