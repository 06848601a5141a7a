// The kernel's algorithms. Each is written once, in the part of TypeScript that AssemblyScript compiles too, over the
// algebra of ../algebra.ts. docs/architecture.md has the rules of that dialect.
export { check } from "./check.js";
export { beginCutting, recognise, stepCutting } from "./cutting/cutting.js";
export { beginInteriorPoint, stepInteriorPoint } from "./interior/interior-point.js";
export { writeMatrix } from "./interior/program.js";
export { writeConstantEntries } from "./jacobian.js";
export { runLanes } from "./lanes.js";
export { evaluate, projectInside, residualOf } from "./lifted.js";
export { writeBorders } from "./newton/borders.js";
export { beginDamped, runDamped, stepDamped } from "./newton/damped.js";
export { beginLeastSquares, stepLeastSquares } from "./newton/least-squares.js";
export { beginMap, linearise } from "./newton/normal-map.js";
export { beginPath, stepPath } from "./newton/path.js";
export { scaleAlike, scaleApart } from "./newton/scaling.js";
export {
  beginSettling,
  holdsToRounding,
  isSteep,
  placeSettling,
  restsAnyway,
  stepSettling,
} from "./newton/settling.js";
export { factorNewtonSystem, solveNewtonSystem, solveNewtonTransposed, writeSystem } from "./newton/system.js";
export { pivotOnPolyhedron, runPivoting } from "./pivoting/pivoting.js";
export { runPrincipal, solvePrincipal } from "./pivoting/principal.js";
export {
  curvesDownward,
  curvesUpward,
  findLeastCurvature,
  holdBlocked,
  ownerInDoubt,
  placeAnywhere,
  placeCurvature,
} from "./program/curvature.js";
export { beginFilter, stepFilter } from "./program/filter.js";
export { begin, completePoint, takeUpNumbers } from "./start.js";
export { factor, negativeEigenvalues, placeEntries, solve, solveTransposed } from "./systems/system.js";
