// Both backends, for the entries that offer both.

import type { Backend } from "./arena.js";
import { REFERENCE } from "./reference/index.js";
import { BINARY } from "./wasm/binary.js";
import { wasmBackend } from "./wasm/instance.js";

export const WASM: Backend = /* @__PURE__ */ wasmBackend(BINARY);

export function backendNamed(name: Backend["name"]): Backend {
  return name === "wasm" ? WASM : REFERENCE;
}
