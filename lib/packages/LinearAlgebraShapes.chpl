/* Makes vectors and matrices, takes their parts, and tests their structure. Diagonal 1 is above the main one. */
module LinearAlgebraShapes {
  private use LinearAlgebra;

  private proc counted(size: integral): range {
    if size < 0 then halt("the size of a vector or a matrix must not be negative, but it is ", size);
    return 0..<size: int;
  }

  private proc zeros(indices: domain(?), type eltType) {
    var result: [indices] eltType;
    return result;
  }

  private proc converted(const ref A: [], type eltType) {
    var result: [{(...A.dims())}] eltType = A: eltType;
    return result;
  }

  /* A vector of `length` zeros. */
  proc Vector(length: integral, type eltType = real) do return zeros({counted(length)}, eltType);

  /* A vector of zeros with these indices. */
  proc Vector(space: range(?), type eltType = real) do return zeros({space}, eltType);

  /* A vector of zeros over a domain. */
  proc Vector(Dom: domain(?), type eltType = real) where Dom.rank == 1 do return zeros(Dom, eltType);

  /* A copy of `A`. */
  proc Vector(const ref A: [], type eltType = A.eltType) {
    chpl_requireDense(A, 1, "Vector");
    return converted(A, eltType);
  }

  /* A vector of two or more numbers, of the type of the first. */
  proc Vector(x: numeric, Scalars...) do return Vector(x, (...Scalars), eltType = x.type);

  /* A vector of two or more numbers. */
  proc Vector(x: numeric, Scalars..., type eltType) {
    var result = Vector(Scalars.size + 1, eltType);
    result[0] = x: eltType;
    for param i in 0..<Scalars.size do result[i + 1] = Scalars(i): eltType;
    return result;
  }

  /* A square matrix of zeros. */
  proc Matrix(rows: integral, type eltType = real) do return Matrix(rows, rows, eltType);

  /* A matrix of zeros. */
  proc Matrix(rows: integral, cols: integral, type eltType = real) {
    return zeros({counted(rows), counted(cols)}, eltType);
  }

  /* A square matrix of zeros with these indices. */
  proc Matrix(space: range(?), type eltType = real) do return zeros({space, space}, eltType);

  /* A matrix of zeros with these indices. */
  proc Matrix(rowSpace: range(?), colSpace: range(?), type eltType = real) {
    return zeros({rowSpace, colSpace}, eltType);
  }

  /* A matrix of zeros over a domain. */
  proc Matrix(Dom: domain(?), type eltType = real) where Dom.rank == 2 do return zeros(Dom, eltType);

  /* A copy of the matrix `A`, or a matrix whose one row is the vector `A`. */
  proc Matrix(const ref A: [], type eltType = A.eltType) {
    chpl_requireDense(A, min(A.rank, 2), "Matrix");
    if A.rank == 1 then return stacked(eltType, A); else return converted(A, eltType);
  }

  /* A matrix with these vectors as its rows, of the element type of the first. */
  proc Matrix(const ref first: [], const ref Arrays...) do return stacked(first.eltType, first, (...Arrays));

  /* A matrix with these vectors as its rows. */
  proc Matrix(const ref first: [], const ref Arrays..., type eltType) do return stacked(eltType, first, (...Arrays));

  private proc stacked(type eltType, const ref rows...) {
    var result = Matrix(rows.size, rows(0).size, eltType);
    for param i in 0..<rows.size {
      chpl_requireDense(rows(i), 1, "Matrix");
      if rows(i).size != rows(0).size then
        halt("row ", i, " of a matrix has ", rows(i).size, " elements, but row 0 has ", rows(0).size);
      for (j, x) in zip(0.., rows(i)) do result[i, j] = x: eltType;
    }
    return result;
  }

  /* The identity matrix. */
  proc eye(m: integral, type eltType = real) do return eye(m, m, eltType);

  /* A matrix with ones on its diagonal. */
  proc eye(m: integral, n: integral, type eltType = real) do return eye({counted(m), counted(n)}, eltType);

  /* A matrix over a domain, with ones on its diagonal. */
  proc eye(Dom: domain(?), type eltType = real) {
    var result = zeros(Dom, eltType);
    setDiag(result, 0, 1: eltType);
    return result;
  }

  private proc diagonalSize(const ref A: [], k: int): int {
    return max(0, min(A.shape(0) + min(k, 0), A.shape(1) - max(k, 0)));
  }

  /* The index of element `n` of diagonal `k`. */
  private inline proc onDiagonal(const ref A: [], k: int, n: int) {
    return (A.dim(0).orderToIndex(n - min(k, 0)), A.dim(1).orderToIndex(n + max(k, 0)));
  }

  /* Which diagonal an index is on. */
  private inline proc diagonalOf(const ref A: [], i, j): int {
    return A.dim(1).indexOrder(j): int - A.dim(0).indexOrder(i): int;
  }

  /* Gives each element of diagonal `offset` the value `val`. */
  proc setDiag(ref X: [], offset: int = 0, val: X.eltType = 0: X.eltType) {
    chpl_requireDense(X, 2, "setDiag");
    if offset != 0 && diagonalSize(X, offset) == 0 then
      halt("a matrix of shape ", X.shape, " has no diagonal ", offset);
    for n in 0..<diagonalSize(X, offset) do X[onDiagonal(X, offset, n)] = val;
  }

  /* Of a matrix, its diagonal `k`. Of a vector, the square matrix that has it as diagonal `k`. */
  proc diag(const ref A: [], k: int = 0) {
    chpl_requireDense(A, min(A.rank, 2), "diag");
    if A.rank == 1 {
      var result = Matrix(A.size + abs(k), A.eltType);
      for (n, x) in zip(0.., A) do result[onDiagonal(result, k, n)] = x;
      return result;
    } else {
      if k != 0 && diagonalSize(A, k) == 0 then halt("a matrix of shape ", A.shape, " has no diagonal ", k);
      var result = Vector(diagonalSize(A, k), A.eltType);
      for n in result.domain do result[n] = A[onDiagonal(A, k, n)];
      return result;
    }
  }

  /* The sum of the diagonal of a square matrix. */
  proc trace(const ref A: []) {
    chpl_requireSquare(A, "trace");
    return + reduce diag(A);
  }

  private proc band(const ref A: [], diagonals: range, param caller: string) {
    chpl_requireDense(A, 2, caller);
    var result = zeros(A.domain, A.eltType);
    forall (i, j) in A.domain with (ref result) do
      if diagonals.contains(diagonalOf(A, i, j)) then result[i, j] = A[i, j];
    return result;
  }

  /* A copy with zeros above diagonal `k`. */
  proc tril(const ref A: [], k: int = 0) do return band(A, min(int)..k, "tril");

  /* A copy with zeros below diagonal `k`. */
  proc triu(const ref A: [], k: int = 0) do return band(A, k..max(int), "triu");

  /* A copy with rows and columns exchanged. A vector stays as it is. */
  proc transpose(const ref A: []) {
    chpl_requireDense(A, min(A.rank, 2), "transpose");
    if A.rank == 1 {
      return converted(A, A.eltType);
    } else {
      var result: [A.dim(1), A.dim(0)] A.eltType;
      forall (j, i) in result.domain with (ref result) do result[j, i] = A[i, j];
      return result;
    }
  }

  /* `transpose(this)`. */
  proc _array.T do return transpose(this);

  private proc isBand(const ref A: [], diagonals: range, param caller: string): bool {
    chpl_requireDense(A, 2, caller);
    return && reduce [(i, j) in A.domain] (diagonals.contains(diagonalOf(A, i, j)) || A[i, j] == 0: A.eltType);
  }

  /* Whether a matrix has as many rows as columns. */
  proc isSquare(const ref A: []): bool {
    if A.rank != 2 then compilerError("isSquare needs a matrix here");
    return A.shape(0) == A.shape(1);
  }

  /* Whether all off the diagonal is 0. */
  proc isDiag(const ref A: []): bool do return isBand(A, 0..0, "isDiag");

  /* Whether all above diagonal `k` is 0. */
  proc isTril(const ref A: [], k: int = 0): bool do return isBand(A, min(int)..k, "isTril");

  /* Whether all below diagonal `k` is 0. */
  proc isTriu(const ref A: [], k: int = 0): bool do return isBand(A, k..max(int), "isTriu");

  /* Whether every element is 0. */
  proc isZero(const ref A: []): bool do return && reduce (A == 0: A.eltType);

  /* Whether it is the identity matrix. */
  proc isEye(const ref A: []): bool do return isSquare(A) && isDiag(A) && && reduce (diag(A) == 1: A.eltType);

  /* Whether it equals its transpose. */
  proc isSymmetric(const ref A: []): bool do return isSquare(A) && && reduce (A == transpose(A));

  /* Whether it equals the conjugate of its transpose. */
  proc isHermitian(const ref A: []): bool do return isSquare(A) && && reduce (A == conj(transpose(A)));
}
