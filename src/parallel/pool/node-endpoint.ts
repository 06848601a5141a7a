// Node's Worker is no EventTarget, as comlink needs. A MessageChannel would be, but Deno and Bun cannot hand one to a thread.
import type { MessagePort, Transferable, Worker } from "node:worker_threads";
import type { Endpoint } from "comlink";

/** Its listeners last as long as the thread. */
export function endpointOf(port: Worker | MessagePort): Endpoint {
  return {
    postMessage: (message, moved) => port.postMessage(message, moved as Transferable[]),
    addEventListener: (type, listener) => port.on(type, (data) => (listener as (event: object) => void)({ data })),
    removeEventListener() {},
  };
}
