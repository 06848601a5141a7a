// Follows the central path G = 0 of the smoothed normal map as its width w falls. Each step is a proximal one, so that a
// singular Jacobian does no harm.

import { at, divide, dot, greater, lesser, put } from "../../algebra.js";
import type { NormalMap } from "./normal-map.js";
import {
  beginMap,
  beginStep,
  endStep,
  findDirection,
  linearise,
  moveIntoPlace,
  normOf,
  reachOf,
  Stepped,
  search,
  TOLERATED_ERROR,
  visit,
} from "./normal-map.js";
import { GREATEST_UNIT, imbalanceOf, scaleAlike } from "./scaling.js";
import { smooth } from "./smoothing/smooth.js";

/** ρ at first, and at last. It slows the steps where F hardly changes. */
const FIRST_REGULARISATION = 1e-6;
const LEAST_REGULARISATION = 1e-13;
/** ρ falls by this factor after a full step. After a short one it rises as much, so that no flat direction runs off. */
const DECAY = 0.2;
const SHORT_STEP = 0.3;
const SHORT_STEP_REGULARISATION = 1e-2;
/** Where no step passes it is raised by this factor, until it dwarfs the scaled Jacobian. */
const STIFFENING = 100.0;
const GREATEST_REGULARISATION = 10.0;
/** An LU without pivoting loses digits as 1/ρ. After a spoiled solve ρ rises, and its floor up to this. */
const HIGHEST_FLOOR = 1e-9;
/** The first w is the scaled residual, but at least this share of a typical √(x·s). */
const SPREAD_SHARE = 0.1;
/** The factor by which a step aims to cut w. It is squared after a full step, and relaxed after a short one. */
const FIRST_CUT = 0.2;
const BOLDEST_CUT = 0.02;
const MILDEST_CUT = 0.3;
/** A step this short outside the neighbourhood says that w fell too soon. It then rises, by at most this factor. */
const CRAWL = 0.05;

const WIDENING = 10.0;
const SHORTEST_STEP = 1e-3;
/** Units are outgrown once the largest entry of a row is this factor below 1. They then grow by at most the second. */
const OUTGROWN = 3.0;
const MOST_GROWTH = 100.0;
/** The steps that may pass without halving the merit. */
const PATIENCE = 30;

export interface Path {
  map: NormalMap;

  cut: number;
  leastRegularisation: number;
}

/** Begins at the point, which has been linearised. */
export function beginPath(p: Path): void {
  const n = p.map;
  const s = n.system;
  const size = s.vi.size;
  scaleAlike(s);
  const residual = beginMap(n);
  divide(size, n.point, s.smoothed.scale, n.trial);
  const spread = Math.sqrt(
    Math.sqrt(dot(size, n.trial, n.trial) * dot(size, s.smoothed.normal, s.smoothed.normal)) / size,
  );
  n.width = greater(residual, SPREAD_SHARE * spread);
  n.regularisation = FIRST_REGULARISATION;
  p.leastRegularisation = LEAST_REGULARISATION;
  p.cut = FIRST_CUT;
}

/** Sets the next step's cut, ρ and w by how this one went. */
function adapt(p: Path, length: number): void {
  const n = p.map;
  const tolerance = n.system.vi.aim;
  if (length === 1) n.regularisation = greater(DECAY * n.regularisation, p.leastRegularisation);
  else if (length < SHORT_STEP) n.regularisation = lesser(n.regularisation / DECAY, SHORT_STEP_REGULARISATION);
  if (length === 1) p.cut = greater(p.cut * p.cut, BOLDEST_CUT);
  else if (length < 0.5) p.cut = lesser(Math.sqrt(p.cut), MILDEST_CUT);
  if (n.width === 0) return;
  if (n.residual <= tolerance) {
    // End on P(z) itself if that is an answer too, so that a variable at its bound is exactly there.
    if (visit(n, n.z, 0) && n.residual <= tolerance) n.width = 0;
    else visit(n, n.z, n.width);
  } else if (length < CRAWL) {
    const fitting = normOf(n, n.point, n.value, 0) / reachOf(n);
    n.isInPlace = fitting <= n.width;
    if (!n.isInPlace) n.width = lesser(fitting, WIDENING * n.width);
  }
}

/**
 * Gives a row more weight where its slopes have faded, as they do away from a pole. None ever gets less, or the merit could
 * cycle. The point and its normal vector stay, and so does their product.
 */
function followUnits(n: NormalMap): void {
  const s = n.system;
  const vi = s.vi;
  if (!n.isLinearised) linearise(n, false);
  if (imbalanceOf(s) < OUTGROWN) return;
  for (let i = 0; i < vi.size - vi.rows; i++) {
    const size = at(s.diagonal, i);
    if (!(size > 0 && size < 1 / OUTGROWN && at(s.rowScale, i) < GREATEST_UNIT)) continue;
    const factor = lesser(1 / Math.sqrt(size), MOST_GROWTH);
    put(s.smoothed.scale, i, factor * at(s.smoothed.scale, i));
    put(s.rowScale, i, factor * at(s.rowScale, i));
    if (factor === MOST_GROWTH) n.milestone = Infinity;
    put(n.z, i, at(n.point, i) - factor * at(s.smoothed.scale, i) * at(s.smoothed.normal, i));
  }
  s.smoothed.point = n.trial;
  smooth(s.smoothed, vi.set, n.z, n.width);
  n.norm = NaN;
}

export function stepPath(p: Path): Stepped {
  const n = p.map;
  const s = n.system;
  if (!n.isInPlace) return moveIntoPlace(n);
  if (!n.isAffine) followUnits(n);
  const norm = beginStep(n);
  if (n.idleSteps >= PATIENCE) return Stepped.failed;
  const target = lesser(n.width, p.cut * greater(n.width, norm / reachOf(n)));
  for (; n.regularisation < GREATEST_REGULARISATION; normOf(n, n.centre, n.centreValue, 0)) {
    const found = findDirection(n, target);
    if (found !== Stepped.moved) return found;
    if (!(s.linear.error <= TOLERATED_ERROR) && n.regularisation < FIRST_REGULARISATION) {
      n.regularisation *= 10;
      p.leastRegularisation = lesser(n.regularisation, HIGHEST_FLOOR);
      continue;
    }
    const length = search(n, target, norm + reachOf(n) * n.width, 1, SHORTEST_STEP);
    if (length > 0) {
      adapt(p, length);
      return endStep(n);
    }
    if (n.width === 0) break;
    n.regularisation *= STIFFENING;
    smooth(s.smoothed, s.vi.set, n.z, n.width);
  }
  return Stepped.failed;
}
