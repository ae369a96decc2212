// The arithmetic of HPL, on plain matrices of one locale. Both recursions leave most of their work to matrix products.
module DenseLU {
  /* Ranges of at most so many indices are not halved again. */
  private param smallest = 8;

  /* The side of the squares in which tasks share a product. */
  private param tile = 256;

  private proc halves(whole: range) {
    const middle = whole.low + (whole.size / 2 + smallest - 1) / smallest * smallest;
    return (whole.low..<middle, middle..whole.high);
  }

  /* C -= A B, over these rows and columns of C. `depth` has the columns of A and the rows of B. */
  proc subtractProduct(ref C: [] real, A: [] real, B: [] real, rows: range, columns: range, depth: range) {
    forall (top, left) in {rows by tile, columns by tile} do
      for i in top..min(top + tile - 1, rows.high) do
        for k in depth do
          for j in left..min(left + tile - 1, columns.high) do C[i, j] -= A[i, k] * B[k, j];
  }

  /* Solves L X = B in place, where L is lower triangular with ones on its diagonal. */
  proc solveLower(L: [] real, ref B: [] real, rows: range, columns: range) {
    if rows.size <= smallest {
      for i in rows do
        for k in rows.low..<i do
          foreach j in columns do B[i, j] -= L[i, k] * B[k, j];
    } else {
      const (upper, lower) = halves(rows);
      solveLower(L, B, upper, columns);
      subtractProduct(B, L, B[upper, columns], lower, columns, upper);
      solveLower(L, B, lower, columns);
    }
  }

  /*
    Factors some columns of a tall panel, with partial pivoting. `T` is the panel's transpose, so that each column is
    contiguous. Row `j` is exchanged with row `Pivots[j]`, in all the panel's `width` columns.
  */
  proc factorPanel(ref T: [] real, ref Pivots: [] int, height: int, width: int, columns = 0..<width) {
    if columns.size <= smallest {
      for j in columns {
        const pivot = largestOf(T, j, j..<height);
        Pivots[j] = pivot;
        for k in 0..<width do T[k, j] <=> T[k, pivot];
        const inverse = 1 / T[j, j];
        foreach i in j + 1..<height do T[j, i] *= inverse;
        for k in j + 1..columns.high {
          const factor = T[k, j];
          foreach i in j + 1..<height do T[k, i] -= factor * T[j, i];
        }
      }
    } else {
      const (left, right) = halves(columns);
      factorPanel(T, Pivots, height, width, left);
      for j in right {
        for k in left {
          const factor = T[j, k];
          foreach i in k + 1..left.high do T[j, i] -= factor * T[k, i];
        }
      }
      const below = right.low..<height;
      subtractProduct(T, T[right, left], T[left, below], right, below, left);
      factorPanel(T, Pivots, height, width, right);
    }
  }

  /* Where a row of `T` has its greatest magnitude. */
  private proc largestOf(T: [] real, row: int, among: range) {
    var (place, largest) = (among.low, 0.0);
    for i in among do
      if abs(T[row, i]) > largest then (place, largest) = (i, abs(T[row, i]));
    return place;
  }
}
