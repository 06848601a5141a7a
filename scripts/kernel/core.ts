// The kernel of `varineq/core`: the whole one, less what only the main entry's repertoire calls.
import binaryen from "assemblyscript/binaryen";

const LEFT_OUT = [
  "runLanes",
  "beginFilter",
  "stepFilter",
  "curvesDownward",
  "curvesUpward",
  "findLeastCurvature",
  "holdBlocked",
  "ownerInDoubt",
  "placeAnywhere",
  "placeCurvature",
];

export function coreOf(whole: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(whole);
  module.setFeatures(binaryen.Features.All);
  for (const name of LEFT_OUT) module.removeExport(name);
  module.runPasses(["remove-unused-module-elements"]);
  return module.emitBinary();
}
