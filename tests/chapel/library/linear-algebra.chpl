use LinearAlgebra, Random;

const A = Matrix([2, 1, 1], [4, -6, 0], [-2, 7, 2], eltType = real), v = Vector(1.0, 2, 3);
writeln(dot(A, v), " | ", v.dot(A), " | ", dot(v, v), " | ", cross(v, Vector([0.0, 0, 1])), " | ", dot(2, v));
writeln(A.T.plus(eye(3)), "\n", trace(A), " ", det(A), " | ", diag(A, -1), " | ", solve(A, Vector(5, -2, 9)));
writeln(matPow(Matrix([1, 1], [1, 0]), 10), "\n", kron(eye(1, 2, int), outer([1, 2], [3])));
writeln(isTril(tril(A, -1), -1), " ", isTriu(A), " ", isDiag(diag(v)), " ", isEye(eye(2)), " ", isSymmetric(A), " ",
        isZero(Matrix(2, 3)), " ", isSquare(Matrix(1..2, 0..2)));

proc isNear(X, Y) do return max reduce abs(X - Y) < 1e-9;

// The indices are neither from 0 nor adjacent.
var M: [1..40 by 2, 5..24] real, b: [1..20] real;
fillRandom(M, seed = 3);
fillRandom(b, seed = 4);
const (LU, rows) = lu(M);
const factors = dot(tril(LU, -1).plus(eye(20)), triu(LU));
writeln(&& reduce [i in M.dim(0)] isNear(factors[i, ..], M[rows[i], ..]));
writeln(isNear(dot(M, solve(M, b)), b), " ", isNear(dot(inv(M), M), eye(20)), " ",
        isNear(dot(triu(M) + eye(20), solve_triu(triu(M) + eye(20), b)), b));

const H = Matrix([4 + 0i, 1 - 2i], [1 + 2i, 6 + 0i]), L = cholesky(H), U = cholesky(H, lower = false);
writeln(isHermitian(H), " ", isNear(dot(L, U), H), " ", isNear(dot(L, solve_tril(L, H[.., 0], false)), H[.., 0]));

const (line, residue, rank, singular) = leastSquares(Matrix([1, 0], [1, 1], [1, 2]), [1, 2, 4]);
writeln(line, " | ", residue, " ", rank, " | ", singular);
const deficient = leastSquares(Matrix([1, 1], [2, 2]), [2, 4]);
writeln(deficient(0), " | ", deficient(2));
