// Input past a limit is refused before anything large is allocated.

/** Coordinates of a set, and rows or columns of a matrix. */
export const MAX_VARIABLES = 2 ** 24;
/** Blocks of one set. Its nested products are counted apart, against the same limit. */
export const MAX_BLOCKS = 2 ** 22;
/** Products inside one another. It also ends the walk through a product that holds itself. */
export const MAX_NESTING = 256;
/** Stored entries of one matrix, and of all the parameters of one formula together: 1 GiB of numbers. */
export const MAX_MATRIX_ENTRIES = 2 ** 27;
/** Axes of one array. */
export const MAX_AXES = 8;
/** Entries of one array that a formula computes. */
export const MAX_ARRAY_ENTRIES = 2 ** 24;
/** Entries that all the indexing, broadcasting and reducing of one formula or model touch: 256 MiB of indices. */
export const MAX_FORMULA_INDICES = 2 ** 26;
