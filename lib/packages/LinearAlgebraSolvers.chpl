/* Factors of dense matrices, and the systems that they solve. Integers are taken as `real`. */
module LinearAlgebraSolvers {
  private use LinearAlgebra;

  private proc fieldType(type t) type do return if isIntegralType(t) then real else t;

  private proc solutionType(const ref A: [], const ref b: []) type {
    var x: fieldType(A.eltType), y: b.eltType;
    return (x * y).type;
  }

  /* Gaussian elimination with partial pivoting, in place. Gives the order of the rows, and whether it is odd. */
  private proc eliminate(ref LU: []) {
    const n = LU.shape(0);
    var order: [0..<n] int = 0..<n, isOdd = false;
    for k in 0..<n {
      var pivot = k;
      for i in k + 1..<n do
        if abs(LU[i, k]) > abs(LU[pivot, k]) then pivot = i;
      if pivot != k {
        for j in 0..<n do LU[k, j] <=> LU[pivot, j];
        order[k] <=> order[pivot];
        isOdd = !isOdd;
      }
      if LU[k, k] == 0 then continue;
      forall i in k + 1..<n with (ref LU) {
        const factor = LU[i, k] / LU[k, k];
        LU[i, k] = factor;
        foreach j in k + 1..<n do LU[i, j] -= factor * LU[k, j];
      }
    }
    return (order, isOdd);
  }

  /*
    `(LU, ipiv)`: U is the upper triangle of `LU`, and L is what lies below it, with ones on the diagonal. Row `i` of
    their product is row `ipiv[i]` of `A`.
  */
  proc lu(const ref A: []) {
    chpl_requireSquare(A, "lu");
    var LU = chpl_fromZero(A, fieldType(A.eltType));
    const (order, _) = eliminate(LU);
    const rows = [position in order] A.dim(0).orderToIndex(position);
    return (chpl_withIndices(LU, (...A.dims())), chpl_withIndices(rows, A.dim(0)));
  }

  /* The determinant. */
  proc det(const ref A: []) {
    chpl_requireSquare(A, "det");
    var LU = chpl_fromZero(A, fieldType(A.eltType));
    const (_, isOdd) = eliminate(LU);
    const product = * reduce diag(LU);
    return if isOdd && product != 0 then -product else product;
  }

  /* Replaces `x` with the solution for one triangle of `M`. Both are indexed from 0. */
  private proc substitute(const ref M: [], ref x: [], param isLower: bool, hasUnitDiagonal: bool) {
    const n = x.size;
    for step in 0..<n {
      const i = if isLower then step else n - 1 - step;
      var rest = x[i];
      for j in (if isLower then 0..<i else i + 1..<n) do rest -= M[i, j] * x[j];
      x[i] = if hasUnitDiagonal then rest else rest / M[i, i];
    }
  }

  private proc requireRegular(const ref triangle: [], param caller: string) {
    for i in triangle.dim(0) do
      if triangle[i, i] == 0 then halt(caller, " was given a singular matrix");
  }

  private proc requireSystem(const ref A: [], const ref b: [], param caller: string) {
    chpl_requireSquare(A, caller);
    chpl_requireDense(b, 1, caller);
    if b.size != A.shape(0) then halt("Mismatched shapes in ", caller, ": ", A.shape, " and ", b.shape);
  }

  private proc solveTriangle(const ref A: [], const ref b: [], param isLower: bool, hasUnitDiagonal: bool) {
    param caller = if isLower then "solve_tril" else "solve_triu";
    requireSystem(A, b, caller);
    const M = chpl_fromZero(A, fieldType(A.eltType));
    var x = chpl_fromZero(b, solutionType(A, b));
    if !hasUnitDiagonal then requireRegular(M, caller);
    substitute(M, x, isLower, hasUnitDiagonal);
    return chpl_withIndices(x, b.dim(0));
  }

  /* The x for which L x = b, from the lower triangle alone. With `unit_diag`, the diagonal is taken as ones. */
  proc solve_tril(const ref L: [], const ref b: [], unit_diag = true) do return solveTriangle(L, b, true, unit_diag);

  /* The x for which U x = b, from the upper triangle alone. */
  proc solve_triu(const ref U: [], const ref b: []) do return solveTriangle(U, b, false, false);

  /* The x for which A x = b. Halts if `A` is singular. */
  proc solve(const ref A: [], const ref b: []) {
    requireSystem(A, b, "solve");
    var LU = chpl_fromZero(A, fieldType(A.eltType));
    const (order, _) = eliminate(LU), given = chpl_fromZero(b, solutionType(A, b));
    requireRegular(LU, "solve");
    var x = [row in order] given[row];
    substitute(LU, x, isLower = true, true);
    substitute(LU, x, isLower = false, false);
    return chpl_withIndices(x, b.dim(0));
  }

  /* The inverse. Halts if `A` is singular. `overwrite` would allow `A` to be spoiled, which it never is. */
  proc inv(const ref A: [], overwrite = false) {
    chpl_requireSquare(A, "inv");
    var LU = chpl_fromZero(A, fieldType(A.eltType));
    const (order, _) = eliminate(LU), n = order.size;
    requireRegular(LU, "inv");
    var inverse = Matrix(n, LU.eltType);
    forall position in 0..<n with (ref inverse) {
      var column = Vector(n, LU.eltType);
      column[position] = 1: LU.eltType;
      substitute(LU, column, isLower = true, true);
      substitute(LU, column, isLower = false, false);
      for i in 0..<n do inverse[i, order[position]] = column[i];
    }
    return chpl_withIndices(inverse, (...A.dims()));
  }

  /*
    The triangle L for which A is L times its conjugate transpose, or without `lower` that transpose. Only the same
    triangle of `A` is read. Halts if `A` is not positive definite.
  */
  proc cholesky(const ref A: [], lower = true) {
    chpl_requireSquare(A, "cholesky");
    var L = chpl_fromZero(A, fieldType(A.eltType));
    if !lower then L = transpose(L);
    const n = L.shape(0);
    for j in 0..<n {
      var square = realPart(L[j, j]);
      for k in 0..<j do square -= realPart(L[j, k] * conj(L[j, k]));
      if !(square > 0) then halt("cholesky needs a matrix that is positive definite");
      L[j, j] = sqrt(square);
      forall i in j + 1..<n with (ref L) {
        var rest = L[i, j];
        for k in 0..<j do rest -= L[i, k] * conj(L[j, k]);
        L[i, j] = rest / L[j, j];
        L[j, i] = 0: L.eltType;
      }
    }
    if !lower then L = transpose(L);
    return chpl_withIndices(L, (...A.dims()));
  }

  private inline proc realPart(x) {
    if isComplexType(x.type) then return x.re; else return x;
  }

  private proc rowProduct(const ref M: [] real, p: int, q: int): real {
    var total = 0.0;
    for j in M.dim(1) do total += M[p, j] * M[q, j];
    return total;
  }

  private proc rotateRows(ref M: [] real, p: int, q: int, cosine: real, sine: real) {
    for j in M.dim(1) do (M[p, j], M[q, j]) = (cosine * M[p, j] - sine * M[q, j], sine * M[p, j] + cosine * M[q, j]);
  }

  private param epsilon = 2.220446049250313e-16, mostSweeps = 60;

  /* Rotates pairs of rows of `W` until all are orthogonal, by Jacobi's method, and does the same to `V`. */
  private proc orthogonalize(ref W: [] real, ref V: [] real) {
    for 1..mostSweeps {
      var hasRotated = false;
      for q in W.dim(0) do for p in 0..<q {
        const first = rowProduct(W, p, p), second = rowProduct(W, q, q), mixed = rowProduct(W, p, q);
        if !(abs(mixed) > epsilon * sqrt(first) * sqrt(second)) then continue;
        const ratio = (second - first) / (2 * mixed);
        const tangent = (if ratio < 0 then -1 else 1) / (abs(ratio) + sqrt(1 + ratio * ratio));
        const cosine = 1 / sqrt(1 + tangent * tangent);
        rotateRows(W, p, q, cosine, cosine * tangent);
        rotateRows(V, p, q, cosine, cosine * tangent);
        hasRotated ||= tangent != 0;
      }
      if !hasRotated then break;
    }
  }

  /*
    `(x, residue, rank, s)`: the shortest x that makes the norm of A x - b least, the square of that norm, the rank of
    `A`, and its singular values in descending order. Those below `cond` times the greatest count as 0; a negative
    `cond` stands for the error of rounding. The results are `real`, and complex operands are not supported.
  */
  proc leastSquares(const ref A: [], const ref b: [], cond = -1.0) throws {
    chpl_requireDense(A, 2, "leastSquares");
    chpl_requireDense(b, 1, "leastSquares");
    if isComplexType(A.eltType) || isComplexType(b.eltType) then
      compilerError("not supported: leastSquares of complex numbers");
    const (m, n) = A.shape;
    if m != b.size || A.size == 0 then
      throw new LinearAlgebraError("leastSquares needs a matrix that is not empty, and an element of b for each row");
    const given = chpl_fromZero(b, real);
    var W = transpose(chpl_fromZero(A, real)), V = eye(n), x = Vector(n), rank = 0;
    orthogonalize(W, V);
    var lengths = [p in 0..<n] sqrt(rowProduct(W, p, p));
    const least = (if cond < 0 then epsilon * max(m, n) else cond) * max reduce lengths, projections = dot(W, given);
    for p in 0..<n {
      if lengths[p] <= least then continue;
      rank += 1;
      for j in 0..<n do x[j] += V[p, j] * (projections[p] / lengths[p] / lengths[p]);
    }
    import Sort;
    Sort.sort(lengths);
    const singularValues = [i in 0..<min(m, n)] lengths[n - 1 - i];
    return (x, + reduce ((dot(A, x) - given) ** 2), rank, singularValues);
  }
}
