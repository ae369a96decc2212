// The transpose of ../transpose.chpl in bulk transfers. Each locale has a block of rows of A and B, and fetches its
// columns of A from each of the others, a band of rows at a time.
use Harness, Spmd, Time;

config const order = 1000,
             tile = 32,
             iterations = 10;

var PartsOfA: [PerLocale] [0..<(order + numLocales - 1) / numLocales, 0..<order] real;

/* Row `k` of `Source` goes to column `columns.low + k` of `B`. */
proc addTransposed(ref B: [] real, columns: range, Source: [] real, top: int) {
  forall first in B.dim(0) by tile do
    for i in first..min(first + tile - 1, B.dim(0).high) do
      for k in 0..<columns.size do B[i, columns.low + k] += Source[top + k, i];
}

coforall loc in Locales do on loc {
  const own = blockOf(order);
  ref A = PartsOfA[here.id];
  var B: [own, 0..<order] real,
      Band: [0..<tile, own] real;
  forall (i, j) in B.domain do A[i - own.low, j] = i * order + j;

  // Pass 0 warms up and is not timed.
  var timer: stopwatch;
  for pass in 0..iterations {
    barrier();
    if pass == 1 then timer.start();
    for shift in 1..numLocales {
      const other = (here.id + shift) % numLocales,
            theirs = blockOf(order, other);
      for top in 0..<theirs.size by tile {
        const columns = theirs[theirs.low + top..#tile];
        if other == here.id {
          addTransposed(B, columns, A, top);
        } else {
          Band[0..<columns.size, ..] = PartsOfA[other][top..#columns.size, own];
          addTransposed(B, columns, Band, 0);
        }
      }
    }
    barrier();
    A += 1.0;
  }
  barrier();
  timer.stop();

  // Pass p adds the element's first value plus p.
  const passes = iterations + 1.0,
        ownError = + reduce [(i, j) in B.domain] abs(B[i, j] - passes * (j * order + i + iterations / 2.0)),
        error = combined(ownError, reduction.sum);
  if here.id == 0 {
    printRate(2e-6 * numBytes(real) * order * order * iterations / timer.elapsed(), "MB/s");
    report(error, timer.elapsed());
  }
}
