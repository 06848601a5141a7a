// The pool's worker, which closes at a word from the page. Firefox lets a test run no code inside a worker.
import "./esbuild/worker.js";

new BroadcastChannel("end").addEventListener("message", () => close());
