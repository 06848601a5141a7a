// The kernel's algorithms. Each is written once, in the part of TypeScript that AssemblyScript compiles too, over the
// algebra of ../algebra.ts. docs/architecture.md has the rules of that dialect.
export { check } from "./check.js";
export { beginInteriorPoint, stepInteriorPoint } from "./interior/interior-point.js";
export { writeMatrix } from "./interior/program.js";
export { placeProgram } from "./interior/system.js";
export { writeConstantEntries } from "./jacobian.js";
export { evaluate, residualOf } from "./lifted.js";
export { stepNewton, writeSystem } from "./newton/newton.js";
export { newtonRun } from "./newton/newton-run.js";
export { scaleAlike } from "./newton/scaling.js";
export { placeEntries } from "./newton/sparse-system.js";
export { beginNewton, linearise } from "./newton/start.js";
export { pivotOnPolyhedron, pivotRun } from "./pivoting/pivoting.js";
export { begin, takeUpNumbers } from "./start.js";
