import { Heap } from "../heap.js";
import type { Address, Kernel } from "../kernel.js";
import { KERNEL_BASE64 } from "./binary.js";

let compiled: WebAssembly.Module | undefined;

function compile(): WebAssembly.Module {
  const text = atob(KERNEL_BASE64);
  const binary = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) binary[i] = text.charCodeAt(i);
  try {
    return new WebAssembly.Module(binary);
  } catch (cause) {
    throw new Error(
      "varineq cannot compile its kernel here. It needs WebAssembly with SIMD, and under a content security policy " +
        "'wasm-unsafe-eval'. The option backend: \"reference\" needs neither.",
      { cause },
    );
  }
}

/** A new instance of the embedded kernel, which is compiled on first use. */
export function instantiate(): { kernel: Kernel; heap: Heap } {
  compiled ??= compile();
  const host = {
    callBack: (handle: number, point: Address, direction: Address, out: Address): void =>
      heap.call(handle, point, direction, out),
    now: (): number => performance.now(),
  };
  const { exports } = new WebAssembly.Instance(compiled, { host });
  const heap = new Heap(exports.memory as WebAssembly.Memory);
  return { kernel: exports as unknown as Kernel, heap };
}
