import { ProblemError } from "../../base/error.js";
import type { Backend, Machine } from "../arena.js";
import { Heap } from "../heap.js";
import type { Address, Kernel } from "../kernel.js";
/** A kernel as text. scripts/kernel/binary.ts explains the code. */
export interface Binary {
  readonly firstDigit: number;
  readonly commonBytes: readonly number[];
  readonly text: string;
}

/** A ProblemError, since another option mends it, and since that reaches the caller of a pool or a queue whole. */
function unavailable(found: string, needs: string, cause: unknown): ProblemError {
  const detail = `${found} here. It needs ${needs}. Or give the option backend: "reference", which is slower`;
  return Object.assign(new ProblemError("options.backend", detail), { cause });
}

function decode({ firstDigit, commonBytes, text }: Binary): Uint8Array<ArrayBuffer> {
  // The text is ASCII, and its bytes are decoded in place.
  const bytes = new TextEncoder().encode(text);
  const base = commonBytes.length;
  const firstRare = firstDigit + base;
  const common = new Uint8Array(firstRare);
  common.set(commonBytes, firstDigit);
  let length = 0;
  for (let i = 0, end = bytes.length; i < end; i++) {
    const digit = bytes[i];
    bytes[length++] = digit < firstRare ? common[digit] : base * (digit - firstRare) + bytes[++i] - firstDigit;
  }
  return bytes.subarray(0, length);
}

function compile(binary: Binary): WebAssembly.Module {
  try {
    return new WebAssembly.Module(decode(binary));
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

function instantiate(compiled: WebAssembly.Module): Machine {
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

/** The kernel is compiled on first use. */
export function wasmBackend(binary: Binary): Backend {
  let compiled: WebAssembly.Module | undefined;
  return {
    name: "wasm",
    instantiate(): Machine {
      compiled ??= compile(binary);
      return instantiate(compiled);
    },
  };
}
