// What the algorithms stand on: memory, and loops over whole vectors. In TypeScript that is the reference's plain loops.
// The kernel's build puts assembly/algebra.ts in this file's place, which has the same names in SIMD.
export * from "./reference/algebra.js";
