// Input past a limit is refused before anything large is allocated.

/** Coordinates of a set, and rows or columns of a matrix. */
export const MAX_VARIABLES = 2 ** 24;
/** Blocks of one set. Its nested products are counted apart, against the same limit. */
export const MAX_BLOCKS = 2 ** 22;
/** Products inside one another. It also ends the walk through a product that holds itself. */
export const MAX_NESTING = 256;
/** Stored entries of one matrix, and of all the parameters of one formula together: 1 GiB of numbers. */
export const MAX_MATRIX_ENTRIES = 2 ** 27;
