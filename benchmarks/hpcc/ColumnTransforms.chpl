// Fourier transforms of the columns of a plain matrix. A strip of columns is copied to where it fits the cache, with
// its real and imaginary parts apart, so that every butterfly is a vector operation across the strip.
module ColumnTransforms {
  use Harness, Math;

  /* The columns of a strip. */
  param stripWidth = 16;

  /* exp(-2 pi i k / n) */
  proc rootOfUnity(k: int, n: int): complex {
    const angle = -2 * pi * (k % n) / n;
    return (cos(angle), sin(angle)): complex;
  }

  /* The tables for transforms of one length, which is a power of 2. */
  record transformPlan {
    var length: int;
    var Roots: [0..<length] complex;
    /* The row of a transformed strip that has each frequency. */
    var RowOf: [0..<length] int;

    proc init(length: int) {
      this.length = length;
      init this;
      forall k in 0..<length do (Roots[k], RowOf[k]) = (rootOfUnity(k, length), reverseBits(k, log2(length)));
    }
  }

  /* Copies some columns of a matrix to a strip, and transforms them there by decimation in frequency, with radix 4. */
  proc transformStrip(const ref plan: transformPlan, Matrix: [] complex, columns: range, ref Re: [] real, ref Im: [] real) {
    const length = plan.length, left = columns.low;
    const ref Roots = plan.Roots;
    for i in 0..<length do
      foreach j in 0..<columns.size do (Re[i, j], Im[i, j]) = (Matrix[i, left + j].re, Matrix[i, left + j].im);

    inline proc get(i: int, j: int) do return (Re[i, j], Im[i, j]): complex;
    inline proc set(i: int, j: int, z: complex) do (Re[i, j], Im[i, j]) = (z.re, z.im);

    var size = length;
    while size >= 4 {
      const quarter = size / 4, stride = length / size;
      for start in 0..<length by size {
        for k in 0..<quarter {
          const i = start + k,
                (w1, w2, w3) = (Roots[k * stride], Roots[2 * k * stride], Roots[3 * k * stride]);
          foreach j in 0..<stripWidth {
            const (a, b, c, d) = (get(i, j), get(i + quarter, j), get(i + 2 * quarter, j), get(i + 3 * quarter, j));
            const turned = ((b - d).im, -(b - d).re): complex;
            // The middle two change places, which leaves the frequencies in bit-reversed order.
            set(i, j, (a + c) + (b + d));
            set(i + quarter, j, ((a + c) - (b + d)) * w2);
            set(i + 2 * quarter, j, ((a - c) + turned) * w1);
            set(i + 3 * quarter, j, ((a - c) - turned) * w3);
          }
        }
      }
      size = quarter;
    }
    if size == 2 {
      for i in 0..<length by 2 {
        foreach j in 0..<stripWidth {
          const (a, b) = (get(i, j), get(i + 1, j));
          set(i, j, a + b);
          set(i + 1, j, a - b);
        }
      }
    }
  }
}
