import type { Method } from "varineq";

/** Every method, in the order in which they run. The type makes a new method of the library an error here. */
export const METHOD_COLOURS: Record<Method, string> = {
  auto: "#2457d6",
  "fang-chen-yang": "#e0590b",
  contraction: "#8b46d9",
  korpelevich: "#0d9373",
  hyperplane: "#d1317f",
  "double-projection": "#9a7b00",
  segment: "#4d5b75",
};

export const PALETTE: string[] = Object.values(METHOD_COLOURS);
