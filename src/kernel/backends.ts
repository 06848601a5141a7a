// Both backends, for the entries that offer both.

import type { Backend } from "./arena.js";
import { REFERENCE } from "./reference/index.js";
import { WASM } from "./wasm/instance.js";

export function backendNamed(name: Backend["name"]): Backend {
  return name === "wasm" ? WASM : REFERENCE;
}
