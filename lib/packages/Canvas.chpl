/* Draws arrays, on the canvas of the playground or of a page that `--target=web` made. Elsewhere it draws nothing. */
module Canvas {
  /* The most rows and columns of a picture. A larger array is sampled evenly. */
  param maxSide = 512;

  /* Shows an array of numbers or bools as colours, from its least value to its greatest. It replaces the last picture. */
  proc draw(const ref A: [], title: string = "") {
    if !A.isRectangular() || A.rank > 2 then compilerError("draw takes a rectangular array of rank 1 or 2");
    if !isIntegralType(A.eltType) && !isRealType(A.eltType) && A.eltType != bool then
      compilerError("draw takes an array of integers, reals or bools, not of ", A.eltType: string);
    var values = chpl_blankPicture(A.domain, maxSide);
    for (row, column) in values.domain do
      values[row, column] = A[chpl_sampledIndex(A.domain, values.domain, row, column)]: real(32);
    chpl_sendPicture("picture", title, values);
  }
}
