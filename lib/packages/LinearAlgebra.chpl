/* Norms of vectors and matrices. The rest of upstream's module is not built. */
module LinearAlgebra {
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
