/* The names that `Types` has in Chapel 1.30 and before. */
module OldTypes {
  /* Now `numBits(uint(8))`. */
  param bitsPerByte = 8;
}
