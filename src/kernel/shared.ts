// A record that TypeScript fills in and an algorithm works on.
import type { Arena } from "./arena.js";

interface Plan {
  readonly fields: ReadonlyMap<string, { readonly offset: number; readonly initial: unknown }>;
  readonly bytes: number;
}

const plans = new Map<unknown, Plan>();

/** As AssemblyScript lays a class out: in order, and aligned. A field that starts as NaN is a double, and any other a word. */
function planOf(Type: new () => object): Plan {
  let plan = plans.get(Type);
  if (!plan) {
    let bytes = 0;
    const entries = Object.entries(new Type()).map(([name, initial]) => {
      const size = Number.isNaN(initial) ? 8 : 4;
      const offset = Math.ceil(bytes / size) * size;
      bytes = offset + size;
      return [name, { offset, initial }] as const;
    });
    plan = { fields: new Map(entries), bytes };
    plans.set(Type, plan);
  }
  return plan;
}

/** On the reference backend it is the object itself. In WebAssembly it is the same fields in memory. All start as 0. */
export class Shared<T extends object> {
  /** What the kernel's functions take. */
  readonly handle: T;
  readonly #plan: Plan;
  readonly #address: number = 0;

  constructor(
    private readonly arena: Arena,
    Type: new () => T,
    values: Partial<T>,
  ) {
    this.#plan = planOf(Type);
    if (arena.backend.name === "wasm") {
      this.#address = arena.reserve(this.#plan.bytes);
      this.handle = this.#address as unknown as T;
    } else {
      this.handle = new Type();
      for (const [name, { initial }] of this.#plan.fields) if (Number.isNaN(initial)) Reflect.set(this.handle, name, 0);
    }
    this.set(values);
  }

  set(values: Partial<T>): void {
    if (this.#address === 0) Object.assign(this.handle, values);
    else {
      const { heap } = this.arena;
      for (const name in values) {
        const { offset, initial } = this.#field(name);
        if (Number.isNaN(initial)) heap.setNumber(this.#address + offset, values[name] as number);
        else heap.setWord(this.#address + offset, Number(values[name]));
      }
    }
  }

  /** A flag is 0 or 1. */
  get(name: keyof T & string): number {
    if (this.#address === 0) return Number(this.handle[name]);
    const { offset, initial } = this.#field(name);
    const { heap } = this.arena;
    return Number.isNaN(initial) ? heap.number(this.#address + offset) : heap.word(this.#address + offset);
  }

  #field(name: string): { offset: number; initial: unknown } {
    return this.#plan.fields.get(name) as { offset: number; initial: unknown };
  }
}
