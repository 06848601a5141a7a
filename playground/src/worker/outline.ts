// What the page shows of a problem or a model before any method has run.
import { type Model, type Problem, solve } from "varineq";
import { withObjectives } from "../objectives.js";
import type { Frame } from "../plane/frame.js";
import { modelGeometry, problemGeometry } from "../plane/geometry.js";
import { sceneOf } from "../plane/scene.js";
import { entryName, openProblem, outputsOf, sizeOf } from "../shared.js";
import type { Outline, Quantity } from "./messages.js";

/** Of the unknowns, and of each array: a table of a million rows would freeze the page. */
const MAX_NAMES = 200;
/** The most unknowns that can be drawn. */
const MAX_DRAWN = 3;

const firstNames = (size: number, nameOf: (entry: number) => string): string[] =>
  Array.from({ length: Math.min(size, MAX_NAMES) }, (_, entry) => nameOf(entry));

export function outlineOf(problem: Problem | Model, frame?: Frame): Outline {
  const { name = "" } = problem;
  const isRaw = "operator" in problem;
  // No step is taken: this checks the formulas and projects the start.
  const { x: start } = solve(problem, { maxIterations: 0, outputs: isRaw ? undefined : [] });
  const dimension = start.length;
  const geometry = dimension > MAX_DRAWN ? undefined : isRaw ? problemGeometry(problem) : modelGeometry(problem);
  const scene = geometry && sceneOf(problem, geometry, [...start], frame);
  if (isRaw) {
    const names = firstNames(dimension, (i) => problem.variables?.[i] ?? `x${i + 1}`);
    return { name, dimension, names, quantities: [], scene };
  }
  const { model, titles } = withObjectives(problem);
  const opened = openProblem(model);
  const quantities = outputsOf(opened)
    .toSorted((a, b) => Number(titles.has(b.name)) - Number(titles.has(a.name)))
    .slice(0, MAX_NAMES)
    .map(({ name, group, shape }): Quantity => {
      const size = sizeOf(shape);
      const title = titles.get(name) ?? (group === "prices" ? `price of ${name}` : name);
      return { name, title, group, size, names: firstNames(size, (entry) => entryName(title, shape, entry)) };
    });
  const names = firstNames(dimension, (i) => opened.model?.source.nameOf(i) ?? "");
  return { name, dimension, names, quantities, scene };
}
