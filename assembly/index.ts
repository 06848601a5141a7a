// The kernel. src/kernel/kernel.ts says what each function does.

export * from "../src/kernel/algorithms/index";
export { projectOntoCut } from "./cut";
export { product, transposedProduct } from "./linalg/product";
export { combine, distance, dot, largest, multiply } from "./linalg/vector";
export { linesearch } from "./linesearch";
export { run } from "./program/run";
export { residual } from "./residual";
export { selectFurthest } from "./selection";
export { project } from "./sets/project";
export { projectStep } from "./step";
