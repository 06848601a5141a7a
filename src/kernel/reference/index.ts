// The kernel in plain TypeScript: the readable statement of what assembly/ computes. It works on the same records.
// Its loops index the heap by element, so an address is shifted right by 3 (by 2 for words) on its way in.

import * as algorithms from "../algorithms/index.js";
import type { Backend, Machine } from "../arena.js";
import { Heap, PAGE_BYTES, type Storage } from "../heap.js";
import type { Kernel } from "../kernel.js";
import { useHeap } from "./algebra.js";
import { product, transposedProduct } from "./linalg/product.js";
import { combine, distance, dot, largest, multiply } from "./linalg/vector.js";
import { linesearch } from "./linesearch.js";

import { run } from "./program.js";
import { residual } from "./residual.js";
import { selectFurthest } from "./selection.js";
import { project } from "./sets/project.js";
import { projectOntoCut, projectStep } from "./step.js";

/** Memory that needs no WebAssembly. */
export class PlainStorage implements Storage {
  buffer = new ArrayBuffer(PAGE_BYTES);

  grow(pages: number): void {
    const grown = new Float64Array((this.buffer.byteLength + pages * PAGE_BYTES) / 8);
    grown.set(new Float64Array(this.buffer));
    this.buffer = grown.buffer;
  }
}

export function createReferenceKernel(heap: Heap): Kernel {
  useHeap(heap);
  return {
    dot: dot.bind(undefined, heap),
    distance: distance.bind(undefined, heap),
    largest: largest.bind(undefined, heap),
    combine: combine.bind(undefined, heap),
    multiply: multiply.bind(undefined, heap),
    project: project.bind(undefined, heap),
    residual: residual.bind(undefined, heap),
    product: product.bind(undefined, heap),
    transposedProduct: transposedProduct.bind(undefined, heap),
    run: run.bind(undefined, heap),
    linesearch: linesearch.bind(undefined, heap),
    selectFurthest: selectFurthest.bind(undefined, heap),
    projectStep: projectStep.bind(undefined, heap),
    projectOntoCut: projectOntoCut.bind(undefined, heap),
    ...algorithms,
  };
}

export const REFERENCE: Backend = {
  name: "reference",
  instantiate(): Machine {
    const heap = new Heap(new PlainStorage());
    return { kernel: createReferenceKernel(heap), heap };
  },
};
