// Tuned constants that the two kernels share. AssemblyScript compiles this file too.

/** The distance from 1 to the next double. */
export const EPSILON = 2.220446049250313e-16;
export const UNIT_ROUNDOFF = EPSILON / 2;

/** A sum or a norm of such values may overflow, and then only the projection onto a box is to be trusted. */
export const NEAR_OVERFLOW = 1e300;

/** A linesearch gives up once ‖r‖² is this small: F would need a slope of 1e40 to ask for less. */
export const SMALLEST_GAP_SQUARED = 1e-80;

/** The harshest cut of one trial. An F that explodes far away would otherwise leave a step too short to recover. */
export const HARSHEST_CUT = 0.01;

/** A step that rounding swallows whole is lengthened by this factor, up to the longest step. */
export const SWALLOWED_GROWTH = 16.0;
export const LONGEST_STEP = 1e100;

/** A search ends here at the latest. Among the subnormal numbers, a cut can round back to the same step for ever. */
export const SHORTEST_STEP = 1e-300;

/** A test that fails by less than rounding, and by less than this share of ‖r‖², is a tie, and passes. */
export const TIE_SHARE = 1e-6;

/** P(t + Λg) maximises ⟨g, ·⟩ as Λ grows. It is sent this many widths of the set away: further would cost digits. */
export const FAMILY_REACH = 1e8;

/** The searches for one multiplier, of a cut or a smoothed section, end after this many passes at the latest. */
export const MAX_PASSES = 300;

/** A projection onto a section must be right. This many passes can stride out and halve across all the doubles. */
export const SECTION_PASSES = 4000;

/** How closely a projection onto a cut meets it, as a share of its depth. */
export const CUT_ACCURACY = 1e-12;

/** An LU replaces a pivot below the first size by the second. Its matrix is scaled to entries near 1. */
export const TINY_PIVOT = 1e-15;
export const SUBSTITUTE_PIVOT = 1e-8;

/** Pivoting gives up at a pivot this far below its diagonal entry: the block is singular but for rounding. */
export const SINGULAR_PIVOT = 1e-11;

/** A simplex's entries are taken relative to the greatest once that is this many totals from 0. */
export const FAR_TOTALS = 4.0;

/** A projection onto a section is repeated until it meets the level. Each round from afar gains some 15 digits. */
export const MAX_ROUNDS = 20;
