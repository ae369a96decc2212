/* The parts of upstream's `LinearAlgebra` that are not built. A call of one is refused when it is compiled. */
module LinearAlgebraAbsent {
  private proc refuse(param name: string) do compilerError("not supported: '", name, "' of LinearAlgebra");

  /* Not supported. */
  proc eig(A, param left = false, param right = false) do refuse("eig");

  /* Not supported. */
  proc eigvals(A) do refuse("eigvals");

  /* Not supported. */
  proc eigh(A, lower = true, param eigvalsOnly = false, overwrite = false) do refuse("eigh");

  /* Not supported. */
  proc eigvalsh(A, lower = true, param overwrite = false) do refuse("eigvalsh");

  /* Not supported. */
  proc svd(A) do refuse("svd");

  /* Not supported. */
  proc jacobi(A: [], X, b, tol = 0.0001, maxiter = 1000) do refuse("jacobi");

  /* Not supported. */
  proc expm(A, param useExactOneNorm = true) do refuse("expm");

  /* Not supported. */
  proc sinm(A) do refuse("sinm");

  /* Not supported. */
  proc cosm(A) do refuse("cosm");

  /* Not supported. */
  proc sincos(A: []) do refuse("sincos");

  /* Sparse matrices are not supported. */
  module Sparse {
    /* Not supported. */
    proc CSRDomain(sizes...) do compilerError("not supported: LinearAlgebra.Sparse");

    /* Not supported. */
    proc CSRMatrix(parts...) do compilerError("not supported: LinearAlgebra.Sparse");

    /* Not supported. */
    proc CSRMatrix(parts..., type eltType) do compilerError("not supported: LinearAlgebra.Sparse");
  }
}
