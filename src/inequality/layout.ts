// Lays a checked problem's vectors, matrices and sets out in a kernel's memory, each once, and keeps them up to date.

import type { CheckedMatrix } from "../base/matrix.js";
import type { Arena } from "../kernel/arena.js";
import type { Address } from "../kernel/kernel.js";
import { BlockField, BlockKind, MatrixField, SetField } from "../kernel/records.js";
import type { Target } from "../problem/changes/targets.js";
import type { Block } from "../problem/checked.js";
import { registerFunction } from "./callbacks.js";

/** A block's one number. A section has two, and this is the first. */
function scalarOf(block: Block): number {
  if (block.type === "simplex") return block.total;
  if (block.type === "ball" || block.type === "l1Ball") return block.radius;
  if (block.type === "secondOrderCone") return block.slope;
  return block.type === "boxSection" ? block.min : 0;
}

export class Layout {
  readonly #addresses = new Map<Float64Array | CheckedMatrix, Address>();
  readonly #sets: { address: Address; blocks: readonly Block[] }[] = [];
  /** The records of each block that a change has named. A block may stand in several sets. */
  readonly #records = new Map<Block, Address[]>();

  constructor(readonly arena: Arena) {}

  vector(values: Float64Array): Address {
    let address = this.#addresses.get(values);
    if (address === undefined) {
      address = this.arena.store(values);
      this.#addresses.set(values, address);
    }
    return address;
  }

  matrix(matrix: CheckedMatrix): Address {
    const known = this.#addresses.get(matrix);
    if (known !== undefined) return known;
    const { arena } = this;
    const record = arena.reserve(MatrixField.bytes);
    arena.heap.setWord(record + MatrixField.rows, matrix.rows);
    arena.heap.setWord(record + MatrixField.columns, matrix.columns);
    arena.heap.setWord(record + MatrixField.data, this.vector(matrix.data));
    if (matrix.indices && matrix.indptr) {
      arena.heap.setWord(record + MatrixField.indices, arena.store(matrix.indices));
      arena.heap.setWord(record + MatrixField.indptr, arena.store(matrix.indptr));
    }
    this.#addresses.set(matrix, record);
    return record;
  }

  /** The product of the blocks. */
  set(blocks: readonly Block[]): Address {
    const { heap } = this.arena;
    const address = this.arena.reserve(SetField.blocks + blocks.length * BlockField.bytes);
    let dimension = 0;
    for (let k = 0; k < blocks.length; k++) {
      this.#writeBlock(address + SetField.blocks + k * BlockField.bytes, blocks[k]);
      dimension += blocks[k].dimension;
    }
    heap.setWord(address + SetField.dimension, dimension);
    heap.setWord(address + SetField.blockCount, blocks.length);
    this.#sets.push({ address, blocks });
    return address;
  }

  /** Copies a changed part of the checked problem into the kernel's memory. */
  update({ array, offset, length, block }: Target): void {
    if (!array) {
      if (block) for (const record of this.#recordsOf(block)) this.#writeScalars(record, block);
      return;
    }
    const address = this.#addresses.get(array);
    if (address === undefined) return;
    const { numbers } = this.arena.heap;
    if (length === array.length) numbers.set(array, address / 8);
    else for (let i = offset; i < offset + length; i++) numbers[address / 8 + i] = array[i];
  }

  /** Where the numbers of a target are laid out. */
  addressesOf({ array, offset, block, path }: Target): Address[] {
    if (array) return [this.vector(array) + 8 * offset];
    return this.#recordsOf(block as Block).map(
      (record) => record + (path.endsWith(".max") ? BlockField.second : BlockField.first),
    );
  }

  #recordsOf(block: Block): Address[] {
    let records = this.#records.get(block);
    if (!records) {
      records = this.#sets.flatMap(({ address, blocks }) => {
        const index = blocks.indexOf(block);
        return index < 0 ? [] : [address + SetField.blocks + index * BlockField.bytes];
      });
      this.#records.set(block, records);
    }
    return records;
  }

  #writeBlock(record: Address, block: Block): void {
    const { heap } = this.arena;
    heap.setWord(record + BlockField.kind, BlockKind[block.type]);
    heap.setWord(record + BlockField.dimension, block.dimension);
    this.#writeScalars(record, block);
    if (block.type === "box" || block.type === "boxSection") {
      heap.setWord(record + BlockField.lower, this.vector(block.lower));
      heap.setWord(record + BlockField.upper, this.vector(block.upper));
    }
    if (block.type === "boxSection") heap.setWord(record + BlockField.vector, this.vector(block.weights));
    if (block.type === "ball") heap.setWord(record + BlockField.vector, this.vector(block.center));
    if (block.type === "custom") {
      heap.setWord(record + BlockField.vector, registerFunction(this.arena, block.dimension, block.project));
    }
  }

  #writeScalars(record: Address, block: Block): void {
    const { heap } = this.arena;
    heap.setNumber(record + BlockField.first, scalarOf(block));
    if (block.type === "boxSection") heap.setNumber(record + BlockField.second, block.max);
  }
}
