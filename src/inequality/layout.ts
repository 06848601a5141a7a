// Lays a checked problem's vectors, matrices and sets out in a kernel's memory, each once, and keeps them up to date.

import type { CheckedMatrix } from "../base/matrix.js";
import type { Arena } from "../kernel/arena.js";
import type { Address } from "../kernel/kernel.js";
import { BLOCK_RECORD, MATRIX_RECORD, SET_RECORD } from "../kernel/layouts.js";
import type { MatrixRecord, SetRecord } from "../kernel/records.js";
import { BlockKind } from "../kernel/records.js";
import { listOf, Shared } from "../kernel/shared.js";
import type { Target } from "../problem/changes/targets.js";
import type { Block } from "../problem/checked.js";
import { scalarOf } from "../problem/checked.js";
import { registerFunction } from "./callbacks.js";

export class Layout {
  private readonly addresses = new Map<Float64Array, Address>();
  private readonly matrices = new Map<CheckedMatrix, Shared<MatrixRecord>>();
  private readonly sets: { scalars: Address; blocks: readonly Block[] }[] = [];
  /** Where the numbers are of each block that a change has named. A block may stand in several sets. */
  private scalars?: Map<Block, Address[]>;

  constructor(readonly arena: Arena) {}

  vector(values: Float64Array): Address {
    let address = this.addresses.get(values);
    if (address === undefined) {
      address = this.arena.store(values);
      this.addresses.set(values, address);
    }
    return address;
  }

  matrix(matrix: CheckedMatrix): Shared<MatrixRecord> {
    const { arena } = this;
    const { rows, columns, data, indices, indptr } = matrix;
    const record =
      this.matrices.get(matrix) ??
      new Shared(arena, MATRIX_RECORD, {
        rows,
        columns,
        data: this.vector(data),
        indices: indices ? arena.store(indices) : 0,
        indptr: indptr ? arena.store(indptr) : 0,
      });
    this.matrices.set(matrix, record);
    return record;
  }

  /** The product of the blocks. */
  set(blocks: readonly Block[]): SetRecord {
    const { arena } = this;
    const scalars = arena.reserve(16 * blocks.length);
    let dimension = 0;
    const list = listOf(arena, BLOCK_RECORD, blocks, (block, k) => {
      dimension += block.dimension;
      this.writeScalars(scalars + 16 * k, block);
      return {
        kind: BlockKind[block.type],
        length: block.dimension,
        lower: "lower" in block ? this.vector(block.lower) : 0,
        upper: "upper" in block ? this.vector(block.upper) : 0,
        vector: this.vectorOf(block),
        scalars: scalars + 16 * k,
      };
    });
    this.sets.push({ scalars, blocks });
    this.scalars = undefined;
    return new Shared(arena, SET_RECORD, { dimension, count: blocks.length, blocks: list }).handle;
  }

  /** Copies a changed part of the checked problem into the kernel's memory. */
  update({ array, offset, length, block }: Pick<Target, "array" | "offset" | "length" | "block">): void {
    if (!array) {
      if (block) for (const address of this.scalarsOf(block)) this.writeScalars(address, block);
      return;
    }
    const address = this.addresses.get(array);
    if (address === undefined) return;
    const { numbers } = this.arena.heap;
    if (length === array.length) numbers.set(array, address / 8);
    else for (let i = offset; i < offset + length; i++) numbers[address / 8 + i] = array[i];
  }

  overwrite(array: Float64Array): void {
    const address = this.vector(array);
    this.arena.heap.numbers.set(array, address / 8);
  }

  /** Where the numbers of a target are laid out. */
  addressesOf({ array, offset, block, path }: Target): Address[] {
    if (array) return [this.vector(array) + 8 * offset];
    return this.scalarsOf(block as Block).map((address) => address + (path.endsWith(".max") ? 8 : 0));
  }

  private scalarsOf(block: Block): Address[] {
    this.scalars ??= new Map();
    const addresses =
      this.scalars.get(block) ??
      this.sets.flatMap(({ scalars, blocks }) => (blocks.includes(block) ? scalars + 16 * blocks.indexOf(block) : []));
    this.scalars.set(block, addresses);
    return addresses;
  }

  private vectorOf(block: Block): Address {
    if (block.type === "custom") return registerFunction(this.arena, block.dimension, block.project);
    return block.type === "ball"
      ? this.vector(block.center)
      : block.type === "boxSection"
        ? this.vector(block.weights)
        : 0;
  }

  private writeScalars(address: Address, block: Block): void {
    const { heap } = this.arena;
    heap.setNumber(address, scalarOf(block));
    if (block.type === "boxSection") heap.setNumber(address + 8, block.max);
  }
}
