/* The names that `BitOps` has in Chapel 1.30 and before. */
module OldBitOps {
  private import BitOps;

  /* Now `popCount`. */
  inline proc popcount(x: integral) do return BitOps.popCount(x);
}
