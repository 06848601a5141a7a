// A record that TypeScript fills in and a kernel works on. Its fields are an interface that both compilers read, and
// layouts.ts, which the build writes, says where AssemblyScript has put them.
import type { List } from "./algebra.js";
import type { Arena } from "./arena.js";

export interface RecordLayout<T> {
  readonly bytes: number;
  /** Each field's offset, plus 1 if it is a double. */
  readonly fields: Readonly<Record<keyof T, number>>;
}

function write<T>({ heap }: Arena, address: number, { fields }: RecordLayout<T>, values: Partial<T>): void {
  for (const name in values) {
    const place = address + fields[name];
    if (place & 1) heap.numbers[place >>> 3] = values[name] as number;
    else heap.words[place >>> 2] = values[name] as number;
  }
}

function objectOf<T>({ fields }: RecordLayout<T>, values: Partial<T>): T {
  const record = { ...fields } as Record<keyof T, unknown>;
  for (const name in record) record[name] = values[name] ?? 0;
  return record as T;
}

/** Records one after another. */
export function listOf<T, Item>(
  arena: Arena,
  layout: RecordLayout<T>,
  items: readonly Item[],
  fieldsOf: (item: Item, index: number) => Partial<T>,
): List<T> {
  if (arena.backend.name !== "wasm") return items.map((item, k) => objectOf(layout, fieldsOf(item, k)));
  const address = arena.reserve(layout.bytes * items.length);
  for (let k = 0; k < items.length; k++) write(arena, address + k * layout.bytes, layout, fieldsOf(items[k], k));
  return address as unknown as List<T>;
}

/** In WebAssembly it is fields in memory, and on the reference backend an object. All start as 0. */
export class Shared<T extends object> {
  /** What the kernel's functions take. */
  readonly handle: T;
  private readonly address: number = 0;

  constructor(
    private readonly arena: Arena,
    private readonly layout: RecordLayout<T>,
    values: Partial<T>,
  ) {
    if (arena.backend.name === "wasm") {
      this.address = arena.reserve(layout.bytes);
      write(arena, this.address, layout, values);
    }
    this.handle = this.address === 0 ? objectOf(layout, values) : (this.address as unknown as T);
  }

  /** A word by which an instruction can name the record. */
  toWord(): number {
    return this.address || this.arena.register(this.handle);
  }

  set(values: Partial<T>): void {
    if (this.address === 0) Object.assign(this.handle, values);
    else write(this.arena, this.address, this.layout, values);
  }

  /** A field that is itself a record. */
  record<Name extends keyof T>(name: Name): T[Name] {
    return this.address === 0 ? this.handle[name] : (this.get(name) as T[Name]);
  }

  /** A flag is 0 or 1. */
  get(name: keyof T): number {
    if (this.address === 0) return Number(this.handle[name]);
    const place = this.address + this.layout.fields[name];
    return place & 1 ? this.arena.heap.numbers[place >>> 3] : this.arena.heap.words[place >>> 2];
  }
}
