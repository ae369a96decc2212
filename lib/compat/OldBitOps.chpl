/* The names that `BitOps` has in Chapel 1.30 and before. */
module OldBitOps {
  private import BitOps;

  /* Now `popCount`. */
  inline proc popcount(x: integral) do return BitOps.popCount(x);

  /* The Boolean product of two 8 by 8 matrices of bits, each byte of which is a row. */
  proc bitMatMultOr(x: uint, y: uint): uint {
    var product: uint;
    // Each row of `x` that has bit k takes in row k of `y`.
    for param k in 0..<8 do product |= ((x >> k) & 0x0101010101010101) * ((y >> (8 * k)) & 0xff);
    return product;
  }
}
