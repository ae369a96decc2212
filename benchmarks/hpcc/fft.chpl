/*
  FFT: the discrete Fourier transform of one long vector, by the transposing (six-step) algorithm.

  The vector is read as a matrix, row by row. Its columns are transformed, each element is multiplied by a root of unity,
  and the matrix is transposed. The columns of that are transformed, and it then holds the result, row by row.

  A vector that is spread over locales lies in blocks of rows. Three all-to-all exchanges turn those into blocks of
  columns before each round of transforms, and back at the end.
*/
use ColumnTransforms, Figures, Harness, Math, Spmd, Time;

config const logSize = 18,    // of the vector that is spread over the locales
             logOwnSize = 18; // of the one that each locale has for itself

/* How many locales share the spread vector: as in HPCC, a power of 2. */
const sharers = 1 << log2(numLocales);
if 1 << (logSize / 2) < sharers then halt("logSize must be at least ", 2 * log2(sharers), " on so many locales");

/* One locale's part of a transform, if `parts` locales share it and this is number `id`. */
class transform {
  const logSize, id, parts: int;
  const size = 1 << logSize,
        height = 1 << (logSize / 2),
        width = size / height;
  const ownOfHeight = blockOf(height, id, parts),
        ownOfWidth = blockOf(width, id, parts);
  const first = new transformPlan(height),
        second = new transformPlan(width);

  var Input: [ownOfHeight, 0..<width] complex;
  var Middle, Output: [ownOfWidth, 0..<height] complex;

  // This locale's columns of the input and of the middle matrix, if others have some of their rows.
  var InputColumns: [0..<height, if parts > 1 then ownOfWidth else 0..<0] complex;
  var MiddleColumns: [0..<width, if parts > 1 then ownOfHeight else 0..<0] complex;

  // The root for frequency k of a column is the product of one for its strip, and one for its place in the strip.
  var StripRoots: [0..<(ownOfWidth.size + stripWidth - 1) / stripWidth, 0..<height] complex;
  var PlaceRoots: [0..<stripWidth, 0..<height] complex;

  proc postinit() {
    forall (strip, k) in StripRoots.domain do
      StripRoots[strip, k] = rootOfUnity(k * (ownOfWidth.low + strip * stripWidth), size);
    forall (j, k) in PlaceRoots.domain do PlaceRoots[j, k] = rootOfUnity(k * j, size);
    touch(Middle);
    touch(Output);
    touch(InputColumns);
    touch(MiddleColumns);
  }

  proc run() {
    if parts == 1 {
      firstRound(Input, Middle);
      secondRound(Middle, Output);
    } else {
      for (other, part) in others() do
        InputColumns[blockOf(height, other, parts), ..] = part.Input[.., ownOfWidth];
      firstRound(InputColumns, Middle);
      for (other, part) in others() do
        MiddleColumns[blockOf(width, other, parts), ..] = part.Middle[.., ownOfHeight];
      secondRound(MiddleColumns, MiddleColumns);
      for (other, part) in others() do
        Output[.., blockOf(height, other, parts)] = part.MiddleColumns[ownOfWidth, ..];
    }
  }

  /* Yields every part, once all are ready. Each locale starts with another, so that none is asked by all at once. */
  iter others() {
    barrier();
    if id < parts {
      for shift in 1..parts {
        const other = (id + shift) % parts;
        yield (other, Parts[other]!);
      }
    }
  }

  proc firstRound(Columns: [] complex, ref Rows: [] complex) {
    const ref RowOf = first.RowOf, OfStrip = StripRoots, OfPlace = PlaceRoots;
    const own = ownOfWidth, length = height, Strip = {0..<length, 0..<stripWidth};
    forall strip in OfStrip.dim(0) with (var Re: [Strip] real, var Im: [Strip] real) {
      const columns = own[own.low + strip * stripWidth..#stripWidth];
      transformStrip(first, Columns, columns, Re, Im);
      for j in 0..<columns.size do
        for k in 0..<length do
          Rows[columns.low + j, k] = (Re[RowOf[k], j], Im[RowOf[k], j]): complex * OfStrip[strip, k] * OfPlace[j, k];
    }
  }

  proc secondRound(Columns: [] complex, ref Result: [] complex) {
    const ref RowOf = second.RowOf;
    const own = ownOfHeight, length = width, Strip = {0..<length, 0..<stripWidth};
    forall left in own by stripWidth with (var Re: [Strip] real, var Im: [Strip] real) {
      const columns = own[left..#stripWidth];
      transformStrip(second, Columns, columns, Re, Im);
      for k in 0..<length {
        const row = RowOf[k];
        foreach j in 0..<columns.size do Result[k, left + j] = (Re[row, j], Im[row, j]): complex;
      }
    }
  }
}

var Parts: [PerLocale] unmanaged transform?;

proc signal(n: int) do return (noise(2 * n) - 0.5, noise(2 * n + 1) - 0.5): complex;

proc generate(part: borrowed transform) {
  forall (i, j) in part.Input.domain do part.Input[i, j] = signal(i * part.width + j);
}

proc gigaflops(part: borrowed transform, seconds: real) do return 5e-9 * part.size * part.logSize / seconds;

/*
  HPCC's check: the greatest distance between the signal and the inverse transform of its transform. The inverse is the
  conjugate of the transform of the conjugate, over the size. Both vectors lie in the same blocks, in matrices of
  different shapes.
*/
proc roundTripError(part: borrowed transform) {
  const (height, width) = (part.height, part.width);
  forall (i, j) in part.Input.domain {
    const n = i * width + j;
    part.Input[i, j] = conj(part.Output[n / height, n % height]);
  }
  part.run();
  return max reduce [(i, j) in part.Output.domain] distance(conj(part.Output[i, j]) / part.size, signal(i * height + j));
}

/* Mere reversal would pass that check, so one frequency of each part is also compared with its definition. */
proc definitionError(part: borrowed transform) {
  if part.Output.size == 0 then return 0.0;
  const (i, j) = (part.ownOfWidth.orderToIndex(part.ownOfWidth.size * 5 / 7), part.height / 3),
        (size, frequency) = (part.size, i * part.height + j);
  return distance(part.Output[i, j], + reduce [n in 0..<size] signal(n) * rootOfUnity(n * frequency, size)) / size;
}

proc distance(a: complex, b: complex) do return if isNan(abs(a - b)) then inf else abs(a - b);

proc largestError(part: borrowed transform) {
  const ofDefinition = definitionError(part);
  return max(ofDefinition, roundTripError(part));
}

proc tolerance(logSize: int) do return threshold * epsilon * logSize * ln2;

/* Gives the rate, and the error. Every locale calls it. */
proc testSpreadVector(logSize: int) {
  const part = new unmanaged transform(logSize, here.id, sharers);
  defer delete part;
  Parts[here.id] = part;
  generate(part);
  var seconds: real;
  for timed(seconds) do part.run();
  return (gigaflops(part, seconds), combined(largestError(part), reduction.maximum));
}

/* The same for a vector of each locale's own. */
proc testOwnVector(logSize: int, who: mode) {
  const part = new transform(logSize, 0, 1);
  generate(part);
  var timer: stopwatch;
  barrier();
  timer.start();
  if who.runsHere then part.run();
  timer.stop();
  const rate = who.average(gigaflops(part, timer.elapsed()));
  return (rate, if who.runsHere then largestError(part) else 0.0);
}

coforall loc in Locales do on loc {
  // The engine compiles a function when it is first called, so short vectors go first.
  testOwnVector(min(logOwnSize, 10), mode.Star);
  testSpreadVector(min(logSize, 10 + 2 * log2(sharers)));

  var validates = true;
  figure("FFT_N", 1 << logOwnSize);
  for who in mode {
    const (rate, error) = testOwnVector(logOwnSize, who);
    figure(who: string + "FFT_Gflops", rate);
    validates &= error < tolerance(logOwnSize);
  }

  const (rate, error) = testSpreadVector(logSize);
  figure("MPIFFT_N", 1 << logSize);
  figure("MPIFFT_Gflops", rate);
  figure("MPIFFT_maxErr", error);
  figure("MPIFFT_Procs", sharers);
  conclude(validates && error < tolerance(logSize));
}
