/** The limits on a source file that docs/limits.md states. */

export const MOST_SOURCE_BYTES = 8 << 20;
/** Of blocks within blocks. An `else if` is no deeper than its `if`. */
export const MOST_BLOCK_DEPTH = 1000;
/** Of the whole tree, in which each operator of a chain and each `else if` lies one deeper than the last. */
export const MOST_TREE_DEPTH = 20_000;
