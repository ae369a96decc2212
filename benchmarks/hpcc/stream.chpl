// STREAM: the bandwidth of memory, in four loops over three vectors that each locale has for itself.
use Figures, Spmd;

config const length = 1_000_000;

param repeats = 10,
      scalar = 0.42;

enum loop { Copy, Scale, Add, Triad }

proc run(which: loop, ref A: [] real, ref B: [] real, ref C: [] real) {
  select which {
    when loop.Copy do forall i in 0..<length do C[i] = A[i];
    when loop.Scale do forall i in 0..<length do B[i] = scalar * C[i];
    when loop.Add do forall i in 0..<length do C[i] = A[i] + B[i];
    when loop.Triad do forall i in 0..<length do A[i] = B[i] + scalar * C[i];
  }
}

/* Whether every element went the way that three numbers go. */
proc isRight(A: [] real, B: [] real, C: [] real) {
  var (a, b, c) = (1.0, 2.0, 0.0);
  for 1..repeats {
    b = scalar * a;
    c = a + b;
    a = b + scalar * c;
  }
  return && reduce [i in 0..<length] abs(A[i] / a - 1) + abs(B[i] / b - 1) + abs(C[i] / c - 1) < 1e-13;
}

figure("STREAM_VectorSize", length);
figure("STREAM_Threads", if dataParTasksPerLocale > 0 then dataParTasksPerLocale else here.maxTaskPar);

coforall loc in Locales do on loc {
  var A, B, C: [0..<length] real;
  var validates = true;
  for who in mode {
    forall i in 0..<length do (A[i], B[i], C[i]) = (1.0, 2.0, 0.0);

    // A loop's time is its best, but for the first.
    var Best: [0..<loop.size] real = inf;
    for repeat in 1..repeats {
      for (which, best) in zip(loop, Best) {
        var seconds: real;
        for timed(seconds, reduction.minimum) do if who.runsHere then run(which, A, B, C);
        if repeat > 1 then best = min(best, seconds);
      }
    }
    if who.runsHere then validates &&= isRight(A, B, C);

    for (which, best) in zip(loop, Best) {
      const vectors = if which == loop.Copy || which == loop.Scale then 2 else 3;
      figure(who: string + "STREAM_" + which: string, 1e-9 * vectors * numBytes(real) * length / best);
    }
  }
  conclude(validates);
}
