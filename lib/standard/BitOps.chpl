/* Counting and rotating the bits of integers. Each result has the type of `x`. */
module BitOps {
  public use OldBitOps;

  // The bits of x, with zeros above them.
  private inline proc bitsOf(x: integral): uint do return (x: uint(numBits(x.type))): uint;

  /* The number of zeros above the highest one. That of 0 is the width of its type. */
  inline proc clz(x: integral) {
    return (__primitive("compute", "clz", bitsOf(x)): int - (64 - numBits(x.type))): x.type;
  }

  /* The number of zeros below the lowest one. That of 0 is the width of its type. */
  inline proc ctz(x: integral) {
    if numBits(x.type) == 64 then return __primitive("compute", "ctz", bitsOf(x)): x.type;
    else return __primitive("compute", "ctz", bitsOf(x) | (1: uint << numBits(x.type))): x.type;
  }

  /* The number of ones. */
  inline proc popCount(x: integral) do return __primitive("compute", "popcnt", bitsOf(x)): x.type;

  /* 1 if the number of ones is odd, and 0 if it is even. */
  inline proc parity(x: integral) do return popCount(x) & 1: x.type;

  /* `x` shifted left by `n`, with the bits that leave at the top entering at the bottom. */
  inline proc rotl(x: integral, n: integral) {
    param width = numBits(x.type);
    if width >= 32 {
      return __primitive("compute", "rotl", x, n: x.type): x.type;
    } else {
      const shift = n: int & (width - 1);
      return ((bitsOf(x) << shift) | (bitsOf(x) >> (width - shift))): x.type;
    }
  }

  /* `x` shifted right by `n`, with the bits that leave at the bottom entering at the top. */
  inline proc rotr(x: integral, n: integral) {
    if numBits(x.type) >= 32 then return __primitive("compute", "rotr", x, n: x.type): x.type;
    else return rotl(x, -(n: int));
  }
}
