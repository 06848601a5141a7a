// Methods as a user writes them.
import type { OwnMethod } from "../../src/index.js";
import { minus, norm, plus } from "./arithmetic.js";

/** Tseng's step with a backtracking search. Its iterates leave the set. */
export const tseng: OwnMethod = {
  name: "tseng",
  make({ F, project }) {
    let eta = 1;
    return (x) => {
      const u = F(x);
      for (; ; eta /= 2) {
        const y = project(plus(x, u, -eta));
        const change = minus(F(y), u);
        if (eta * norm(change) <= 0.9 * norm(minus(x, y))) return plus(y, change, -eta);
      }
    };
  },
};

/** A method without a state, whose step gets F and `project` after x. */
export const stepping = (step): OwnMethod => ({ name: "mine", make: (tools) => (x) => step(x, tools) });
