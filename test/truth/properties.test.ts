// Random models and maps, judged by plain functions that share nothing with the compiler or the solver.
import { describe, expect, it } from "vitest";
import { type Options, solve, solveBatch } from "../../src/index.js";
import { minus, norm, range } from "../support/arithmetic.js";
import { Seeded } from "../support/seeded.js";
import { type Fading, fadingMap, startNear } from "./fading.js";
import { asFamily, asNamed, faultOfGame, faultOfProfile, GAMES } from "./games.js";
import {
  anywhere,
  aroundBall,
  bumpyProgram,
  constrained,
  convexProgram,
  faultOfPoint,
  faultOfSolve,
  inSet,
} from "./programs.js";
import { type Fault, faultsOf, PATIENCE } from "./seeds.js";
import { spelt } from "./twins.js";

const CONVEX_PLACES = Object.entries({ anywhere, "in a set": inSet, "under constraints": constrained });
const PLACES = [...CONVEX_PLACES, ["on or outside a ball", aroundBall] as const];
/** A convex function has no lower point at any distance. Another may have one beyond a ridge that is close by. */
const RADII = { convex: [0.5], bumpy: [1e-2, 1e-3] };

describe("a convex objective is least at its answer", PATIENCE, () => {
  it.each(CONVEX_PLACES)("%s", (_, place) => {
    expect(
      faultsOf(19, (random, options, seed) =>
        faultOfSolve(random, convexProgram(random, seed, place), options, RADII.convex),
      ),
    ).toEqual([]);
  });
});

describe("a nonconvex objective has a local minimum at its answer", PATIENCE, () => {
  it.each(PLACES)("%s", (_, place) => {
    expect(
      faultsOf(19, (random, options, seed) =>
        faultOfSolve(random, bumpyProgram(random, seed, place), options, RADII.bumpy),
      ),
    ).toEqual([]);
  });
});

describe.each(Object.entries(GAMES))("in %s, no player has a better response", PATIENCE, (_, gameOf) => {
  it.each(Object.entries({ "as a family": asFamily, "by name": asNamed }))("%s", (_, spelling) => {
    const faults = faultsOf(5, (random, options, seed) => {
      const players = 2 + (seed % 4);
      return faultOfGame(random, gameOf(random, players), players, spelling, options);
    });
    expect(faults).toEqual([]);
  });
});

describe("a pseudomonotone map is solved at its planted answer", PATIENCE, () => {
  /** A point has settled when Newton's correction is a thousandth of it. */
  function faultOf({ answer, problem }: Fading, status: string, x: Float64Array): Fault {
    const isRight = status === "solved" && norm(minus(x, answer)) <= 2e-3 * (1 + norm(answer));
    return isRight ? undefined : `${status} at ${spelt([...x])}, in ${spelt(problem)}`;
  }

  function faultAlone(map: Fading, options: Options, operator = map.problem.operator): Fault {
    const { status, x } = solve({ ...map.problem, operator }, options);
    return faultOf(map, status, x);
  }

  it("as a formula", () => {
    expect(faultsOf(45, (random, options, seed) => faultAlone(fadingMap(random, seed), options))).toEqual([]);
  });

  it("as a callback", () => {
    const faults = faultsOf(45, (random, options, seed) => {
      const map = fadingMap(random, seed);
      return faultAlone(map, options, map.callback);
    });
    expect(faults).toEqual([]);
  });

  it("in a batch of starts", () => {
    const faults = faultsOf(18, (random, options, seed) => {
      const map = fadingMap(random, seed);
      const starts = range(5).map(() => startNear(random, map.answer));
      const { status, x } = solveBatch(map.problem, { start: starts.flat() }, options);
      const n = map.answer.length;
      return starts
        .map((start, k) =>
          faultOf({ ...map, problem: { ...map.problem, start } }, status[k], x.subarray(k * n, (k + 1) * n)),
        )
        .find(Boolean);
    });
    expect(faults).toEqual([]);
  });
});

describe("the judges refuse", () => {
  it.each(PLACES)("a point that the solver has not moved, %s", (_, place) => {
    for (const seed of [3, 4, 5]) {
      const random = new Seeded(seed);
      const program = bumpyProgram(random, seed, place);
      const point = program.admit(random.vector(seed + 1)) as number[];
      expect(faultOfPoint(random, program, point, RADII.bumpy)).toMatch(/costs .* but/);
    }
  });

  it.each(Object.entries(GAMES))("a profile beside the equilibrium of %s", (_, gameOf) => {
    const random = new Seeded(1);
    const game = gameOf(random, 3);
    const { x } = solve(asFamily(game, 3)).named;
    expect(
      faultOfProfile(
        random,
        game,
        x.map((row) => row.map((entry) => 0.98 * entry)),
      ),
    ).toMatch(/gains/);
  });
});
