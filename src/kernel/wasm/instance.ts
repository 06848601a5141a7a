import { ProblemError } from "../../base/error.js";
import type { Backend, Machine } from "../arena.js";
import { Heap } from "../heap.js";
import type { Address, Kernel } from "../kernel.js";
import { COMMON_BYTES, FIRST_DIGIT, KERNEL_TEXT } from "./binary.js";

let compiled: WebAssembly.Module | undefined;

/** A ProblemError, since another option mends it, and since that reaches the caller of a pool or a queue whole. */
function unavailable(found: string, needs: string, cause: unknown): ProblemError {
  const detail = `${found} here. It needs ${needs}. Or give the option backend: "reference", which is slower`;
  return Object.assign(new ProblemError("options.backend", detail), { cause });
}

/** scripts/build-kernel.ts explains the code. */
function decode(): Uint8Array<ArrayBuffer> {
  const binary = new Uint8Array(KERNEL_TEXT.length);
  const base = COMMON_BYTES.length;
  let length = 0;
  for (let i = 0; i < KERNEL_TEXT.length; i++) {
    const digit = KERNEL_TEXT.charCodeAt(i) - FIRST_DIGIT;
    binary[length++] =
      digit < base ? COMMON_BYTES[digit] : base * (digit - base) + KERNEL_TEXT.charCodeAt(++i) - FIRST_DIGIT;
  }
  return binary.subarray(0, length);
}

function compile(): WebAssembly.Module {
  const binary = decode();
  try {
    return new WebAssembly.Module(binary);
  } catch (cause) {
    const needs = "WebAssembly with SIMD, and under a content security policy 'wasm-unsafe-eval'";
    throw unavailable("cannot compile the kernel", needs, cause);
  }
}

/** An engine reserves some 10 GB of addresses for each memory, however little of it is used. */
function start(module: WebAssembly.Module, imports: WebAssembly.Imports): WebAssembly.Instance {
  try {
    return new WebAssembly.Instance(module, imports);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const needs =
      "about 10 GB of address space for each thread, though not of memory. " +
      "Raise the limit on it (ulimit -v), or in Node set NODE_OPTIONS=--disable-wasm-trap-handler";
    throw unavailable("cannot reserve WebAssembly's memory", needs, cause);
  }
}

/** A new instance of the embedded kernel, which is compiled on first use. */
function instantiate(): Machine {
  compiled ??= compile();
  const { atan, cos, exp, log, pow, sin, tan, tanh } = Math;
  const host = {
    ...{ atan, cos, exp, log, pow, sin, tan, tanh },
    callBack: (handle: number, point: Address, direction: Address, out: Address): void =>
      heap.call(handle, point, direction, out),
    now: (): number => performance.now(),
  };
  const { exports } = start(compiled, { host });
  const heap = new Heap(exports.memory as WebAssembly.Memory);
  return { kernel: exports as unknown as Kernel, heap };
}

export const WASM: Backend = { name: "wasm", instantiate };
