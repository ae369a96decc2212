// DGEMM: C = alpha A B + beta C, on matrices that each locale has for itself.
use Figures, Harness, Spmd, Time;

config const order = 500;

param alpha = 0.75,
      beta = -0.5;

const indices = 0..<order;

proc multiply(ref C: [] real, A: [] real, B: [] real, indices: range) {
  forall i in indices {
    for j in indices {
      var sum = 0.0;
      for k in indices do sum += A[i, k] * B[k, j];
      C[i, j] = alpha * sum + beta * C[i, j];
    }
  }
}

proc fill(ref Matrix: [] real, seed: int) {
  forall (i, j) in Matrix.domain do Matrix[i, j] = noise((seed * order + i) * order + j) - 0.5;
}

proc times(Matrix: [] real, X: [] real) {
  var Y: [indices] real;
  forall i in indices do
    for j in indices do Y[i] += Matrix[i, j] * X[j];
  return Y;
}

figure("DGEMM_N", order);

coforall loc in Locales do on loc {
  var A, B, C: [indices, indices] real;

  // The engine compiles a function when it is first called, so a small product goes first.
  multiply(C, A, B, indices[..<16 * here.maxTaskPar]);

  var validates = true;
  for who in mode {
    fill(A, 4 * here.id);
    fill(B, 4 * here.id + 1);
    fill(C, 4 * here.id + 2);

    // The result must do to a random vector what its definition does.
    const X = [i in indices] noise(-1 - i) - 0.5;
    const Expected = alpha * times(A, times(B, X)) + beta * times(C, X);

    var timer: stopwatch;
    barrier();
    timer.start();
    if who.runsHere then multiply(C, A, B, indices);
    timer.stop();
    figure(who: string + "DGEMM_Gflops", who.average(2e-9 * order ** 3 / timer.elapsed()));

    if who.runsHere {
      const error = norm(times(C, X) - Expected);
      validates &&= error < threshold * epsilon * order * norm(C) * norm(X);
    }
  }
  conclude(validates);
}

proc norm(Values) do return sqrt(+ reduce (Values * Values));
