import { expect } from "vitest";
import { readFormula } from "../../src/formula/formula.js";
import { Inequality } from "../../src/inequality/inequality.js";
import { Layout } from "../../src/inequality/layout.js";
import { Arena } from "../../src/kernel/arena.js";
import { backendNamed } from "../../src/kernel/backends.js";
import type { Address } from "../../src/kernel/kernel.js";
import { blocksOf } from "../../src/problem/checked.js";
import type { BackendName } from "../../src/problem/options.js";
import type { ConvexSet, Problem } from "../../src/problem/types.js";
import { checkSet } from "../../src/problem/validation/sets.js";
import { checkProblem } from "../../src/problem/validation/validate.js";
import type { Numbers } from "./arithmetic.js";

/** Negative, so that a stray clamp changes it, and huge, so that a stray read spoils the result. */
const GUARD = -1.2345e123;
const GUARD_BYTES = 32;

/** An arena with guard words on both sides of everything that it hands out. */
export class GuardedArena extends Arena {
  private readonly guards: Address[] = [];

  override reserve(bytes: number): Address {
    return this.fence(Math.ceil(bytes / 16) * 16, 0);
  }

  /** A vector with no padding. Every other one is aligned to 8 bytes only, which is all that a kernel may ask. */
  vector(values: Numbers): Address {
    const address = this.fence(8 * values.length, 8 * ((this.guards.length / 2) % 2));
    this.heap.numbers.set(values, address / 8);
    return address;
  }

  read(address: Address, length: number): number[] {
    return [...this.heap.numbers.subarray(address / 8, address / 8 + length)];
  }

  set(set: ConvexSet): Address {
    return new Layout(this).set(blocksOf(checkSet(set, "set")));
  }

  /** An inequality at its projected start, evaluated. */
  vi(problem: Problem) {
    const checked = checkProblem(problem);
    readFormula(checked);
    const vi = new Inequality(checked, this);
    const start = vi.iterate();
    vi.begin(start, Infinity);
    return { vi, start };
  }

  expectIntact(): void {
    const broken = this.guards.filter((guard) => this.read(guard, GUARD_BYTES / 8).some((word) => word !== GUARD));
    if (broken.length > 0) expect.fail(`guards overwritten: ${broken.map((guard) => this.guards.indexOf(guard))}`);
  }

  private fence(bytes: number, skew: number): Address {
    const before = super.reserve(bytes + 2 * GUARD_BYTES + skew) + skew;
    for (const guard of [before, before + GUARD_BYTES + bytes]) {
      this.heap.numbers.fill(GUARD, guard / 8, (guard + GUARD_BYTES) / 8);
      this.guards.push(guard);
    }
    return before + GUARD_BYTES;
  }
}

/** Runs `work` in a fresh arena, and fails if it wrote past the end of anything. */
export function guarded<Value>(backend: BackendName, work: (arena: GuardedArena) => Value): Value {
  const arena = new GuardedArena(backendNamed(backend));
  try {
    const value = work(arena);
    arena.expectIntact();
    return value;
  } finally {
    arena.release();
  }
}
