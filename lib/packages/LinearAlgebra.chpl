/*
  Dense vectors and matrices, which are rectangular arrays of rank 1 and 2. Those made from sizes are indexed from 0.
  Operands are paired by position, and shapes that do not fit halt the program. No BLAS or LAPACK is needed.
*/
module LinearAlgebra {
  public use LinearAlgebraShapes, LinearAlgebraSolvers, LinearAlgebraAbsent;

  /* What `leastSquares` throws at operands that do not fit. */
  class LinearAlgebraError : Error {
    proc init(info: string = "") do super.init(info);
  }

  proc chpl_requireDense(const ref A: [], param rank: int, param caller: string) {
    if !A.domain.isRectangular() then compilerError("not supported: ", caller, " of an array that is not dense");
    if A.rank != rank then compilerError(caller, " needs a ", if rank == 1 then "vector" else "matrix", " here");
  }

  proc chpl_requireSquare(const ref A: [], param caller: string) {
    chpl_requireDense(A, 2, caller);
    if !isSquare(A) then halt(caller, " needs a square matrix, but the shape is ", A.shape);
  }

  /* A local copy that is indexed from 0. */
  proc chpl_fromZero(const ref A: [], type eltType = A.eltType) {
    const indices = if A.rank == 1 then {0..<A.size} else {0..<A.shape(0), 0..<A.shape(1)};
    var result: [indices] eltType;
    if eltType == A.eltType then result = A; else result = A: eltType;
    return result;
  }

  /* A copy of `A` with other indices, of the same shape. */
  proc chpl_withIndices(const ref A: [], dimensions...) {
    var result: [{(...dimensions)}] A.eltType = A;
    return result;
  }

  private proc requireFit(const ref A: [], const ref B: [], fits: bool, param caller: string) {
    if !fits then halt("Mismatched shapes in ", caller, ": ", A.shape, " and ", B.shape);
  }

  private proc productType(const ref A: [], const ref B: []) type {
    var a: A.eltType, b: B.eltType;
    return (a * b).type;
  }

  /* The product of two matrices, of a matrix and a vector in either order, or of two vectors, which is `inner`. */
  proc dot(const ref A: [], const ref B: []) {
    chpl_requireDense(A, min(A.rank, 2), "dot");
    chpl_requireDense(B, min(B.rank, 2), "dot");
    requireFit(A, B, A.shape(A.rank - 1) == B.shape(0), "dot");
    if A.rank == 1 && B.rank == 1 {
      return inner(A, B);
    } else if A.rank == 1 {
      var result: [B.dim(1)] productType(A, B);
      for (a, i) in zip(A, B.dim(0)) do
        foreach j in B.dim(1) do result[j] += a * B[i, j];
      return result;
    } else if B.rank == 1 {
      var result: [A.dim(0)] productType(A, B);
      forall i in A.dim(0) with (ref result) {
        var total: result.eltType;
        for (j, b) in zip(A.dim(1), B) do total += A[i, j] * b;
        result[i] = total;
      }
      return result;
    } else {
      return chpl_withIndices(product(chpl_fromZero(A), chpl_fromZero(B)), A.dim(0), B.dim(1));
    }
  }

  /* Each element of `A` times `b`. */
  proc dot(const ref A: [], b) where isNumeric(b) {
    var result = A * b;
    return result;
  }

  /* Each element of `B` times `a`. */
  proc dot(a, const ref B: []) where isNumeric(a) do return dot(B, a);

  /* `dot(this, B)`. */
  proc _array.dot(const ref B) do return chpl_dot(this, B);

  proc chpl_dot(const ref A, const ref B) do return dot(A, B);

  private proc product(const ref A: [], const ref B: []) {
    const (rows, depth) = A.shape, columns = B.shape(1);
    var C: [0..<rows, 0..<columns] productType(A, B);
    forall i in 0..<rows with (ref C) do
      for k in 0..<depth do
        for j in 0..<columns do C[i, j] += A[i, k] * B[k, j];
    return C;
  }

  /* The sum of the products of two vectors' elements. Neither is conjugated. */
  proc inner(const ref A: [], const ref B: []) {
    chpl_requireDense(A, 1, "inner");
    chpl_requireDense(B, 1, "inner");
    requireFit(A, B, A.size == B.size, "inner");
    return + reduce (A * B);
  }

  /* The matrix of the product of each element of the vector `A` with each of `B`. */
  proc outer(const ref A: [], const ref B: []) {
    chpl_requireDense(A, 1, "outer");
    chpl_requireDense(B, 1, "outer");
    var result: [A.dim(0), B.dim(0)] productType(A, B);
    forall (i, j) in result.domain with (ref result) do result[i, j] = A[i] * B[j];
    return result;
  }

  /* The cross product of two vectors of 3 elements. */
  proc cross(const ref A: [], const ref B: []) {
    chpl_requireDense(A, 1, "cross");
    chpl_requireDense(B, 1, "cross");
    if A.size != 3 || B.size != 3 then halt("cross needs vectors of 3 elements, not of ", A.size, " and ", B.size);
    const a = chpl_fromZero(A), b = chpl_fromZero(B);
    const result = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
    return chpl_withIndices(result, A.dim(0));
  }

  /* The Kronecker product of two matrices, indexed from 0. */
  proc kron(const ref A: [], const ref B: []) {
    chpl_requireDense(A, 2, "kron");
    chpl_requireDense(B, 2, "kron");
    const a = chpl_fromZero(A), b = chpl_fromZero(B), (rows, columns) = B.shape;
    var result: [0..<A.shape(0) * rows, 0..<A.shape(1) * columns] productType(A, B);
    forall (i, j) in result.domain with (ref result) do
      result[i, j] = a[i / rows, j / columns] * b[i % rows, j % columns];
    return result;
  }

  /* A square matrix to a power that is not negative. */
  proc matPow(const ref A: [], b: integral) {
    chpl_requireSquare(A, "matPow");
    if b < 0 then halt("matPow needs a power that is not negative, but it is ", b);
    var result = eye(A.shape(0), A.eltType), square = chpl_fromZero(A), left = b;
    while left != 0 {
      if left & 1 == 1 then result = product(result, square);
      left >>= 1;
      if left != 0 then square = product(square, square);
    }
    return chpl_withIndices(result, (...A.dims()));
  }

  private proc elementwise(param symbol: string, const ref A: [], const ref B: []) {
    chpl_requireDense(A, A.rank, "'" + symbol + "'");
    chpl_requireDense(B, A.rank, "'" + symbol + "'");
    requireFit(A, B, A.shape == B.shape, "'" + symbol + "'");
    var result = if symbol == "+" then A + B else if symbol == "-" then A - B
                 else if symbol == "*" then A * B else A / B;
    return result;
  }

  /* The sums of the elements. */
  proc _array.plus(const ref A: []) do return elementwise("+", this, A);

  /* The differences of the elements. */
  proc _array.minus(const ref A: []) do return elementwise("-", this, A);

  /* The products of the elements. */
  proc _array.times(const ref A: []) do return elementwise("*", this, A);

  /* The quotients of the elements. */
  proc _array.elementDiv(const ref A: []) do return elementwise("/", this, A);

  /* Which norm is meant. The default is `norm2` for a vector and `normFrob` for a matrix. */
  enum normType { default, norm1, norm2, normInf, normFrob }

  /* The norm of a vector. */
  proc norm(const ref x: [], param p = normType.default) where x.rank == 1 {
    if p == normType.norm1 then return + reduce abs(x);
    else if p == normType.normInf then return max reduce abs(x);
    else return sqrt(+ reduce (abs(x) ** 2));
  }

  /* The norm of a matrix. `norm1` is the greatest sum of a column's magnitudes, and `normInf` of a row's. */
  proc norm(const ref x: [], param p = normType.default) where x.rank == 2 {
    const (rows, columns) = x.dims();
    if p == normType.norm1 then return max reduce [j in columns] + reduce for i in rows do abs(x[i, j]);
    else if p == normType.normInf then return max reduce [i in rows] + reduce for j in columns do abs(x[i, j]);
    else if p == normType.norm2 then compilerError("not supported: the 2-norm of a matrix");
    else return sqrt(+ reduce (abs(x) ** 2));
  }
}
