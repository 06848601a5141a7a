// The kernel's algorithms. Each is written once, in the part of TypeScript that AssemblyScript compiles too, over the
// algebra of ../algebra.ts. docs/architecture.md has the rules of that dialect.
export { check } from "./check.js";
export { beginInteriorPoint, stepInteriorPoint } from "./interior/interior-point.js";
export { writeMatrix } from "./interior/program.js";
export { writeConstantEntries } from "./jacobian.js";
export { evaluate, projectInside, residualOf } from "./lifted.js";
export { factor, negativeEigenvalues, placeEntries, solve, solveTransposed } from "./linear/system.js";
export { beginDamped, runDamped, stepDamped } from "./newton/damped.js";
export { linearise } from "./newton/normal-map.js";
export { beginPath, stepPath } from "./newton/path.js";
export { scaleAlike } from "./newton/scaling.js";
export { writeSystem } from "./newton/system.js";
export { pivotOnPolyhedron, runPivoting } from "./pivoting/pivoting.js";
export { runPrincipal, solvePrincipal } from "./pivoting/principal.js";
export { begin, takeUpNumbers } from "./start.js";
