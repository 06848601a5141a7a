// Tidying up at an interrupt. A listener cannot run during a synchronous solve, so none is left in place while this
// thread solves: the signal's default action then ends the process at once.

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs `work`. A signal in that time runs `tidy`, and then ends the process as it would have; a second does not wait. */
export async function tidyingOnInterrupt<Value>(tidy: () => unknown, work: () => Promise<Value>): Promise<Value> {
  let ending: Promise<void> | undefined;
  const release = () => {
    for (const signal of SIGNALS) process.off(signal, listener);
  };
  const end = async (signal: NodeJS.Signals) => {
    release();
    try {
      await tidy();
    } finally {
      process.kill(process.pid, signal);
    }
  };
  const listener = (signal: NodeJS.Signals) => {
    ending = end(signal);
  };
  for (const signal of SIGNALS) process.on(signal, listener);
  try {
    return await work();
  } finally {
    // A signal that has arrived is lost if its listener goes before the event loop has polled.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    release();
    await ending;
  }
}
