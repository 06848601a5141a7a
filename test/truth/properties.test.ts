// Random models and maps, judged by plain functions that share nothing with the compiler or the solver.
import { describe, expect, it } from "vitest";
import { solve } from "../../src/index.js";
import { Seeded } from "../support/seeded.js";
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
import { faultsOf, PATIENCE } from "./seeds.js";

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
  it.each(CONVEX_PLACES)("%s", (_, place) => {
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
