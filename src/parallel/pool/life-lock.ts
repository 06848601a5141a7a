// A Web Worker that the browser ends fires no event. But its locks are freed, so it holds one for life, and the page
// waits for that lock. Where there are no locks, as on a page served by plain HTTP, such a death goes unseen.

/** In the worker. Resolves once the page has been told the lock's name, or once there proves to be no lock. */
export function holdLifeLock(): Promise<void> {
  return new Promise((resolve) => {
    if (!navigator.locks) return resolve();
    const lifeLock = `varineq-${crypto.randomUUID()}`;
    const hold = (): Promise<never> => {
      postMessage({ lifeLock });
      resolve();
      return new Promise(() => {});
    };
    navigator.locks.request(lifeLock, hold).catch(() => resolve());
  });
}

/** In the page. `onEnd` is called when the worker has ended, for whatever reason. */
export function watchLifeLock(worker: Worker, onEnd: () => void): void {
  worker.addEventListener("message", ({ data }: MessageEvent<{ lifeLock?: string }>) => {
    if (data.lifeLock) navigator.locks.request(data.lifeLock, onEnd).catch(() => {});
  });
}
