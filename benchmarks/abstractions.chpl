// What zips, views and tuples cost: each kernel's time over that of the same work indexed by hand.
// The arrays fit in the caches, so that waiting for memory hides nothing.
use Harness, Time;

config const order = 192,
             width = 8, // of a short row
             rounds = 15,
             repeats = 40;

const n = order, length = n * n, bins = length / width;
const Line = {0..<length}, Square = {0..<n, 0..<n}, Inner = Square.expand(-1),
      Table = {0..<bins, 0..<width};

const U = noise(Line), V = 1 - U,
      P = [(i, j) in Square] noise(i * n + j), Q = 1 - P,
      Short = [(b, k) in Table] noise(b * width + k),
      Points = [b in 0..<bins] (noise(3 * b), noise(3 * b + 1), noise(3 * b + 2)),
      Coordinates = [(b, d) in {0..<bins, 0..2}] Points[b][d];
var W: [Line] real, R: [Square] real, Sums: [0..<bins] real;

var error = 0.0, timer: stopwatch;

/* Yields false for the loop indexed by hand and true for the other, in turn. Both must leave the same `Result`. */
iter versions(name: string, ref Result: [] real) {
  var best = (inf, inf), total = (0.0, 0.0);
  for 1..rounds {
    for version in 0..1 {
      Result = 0;
      const start = timer.elapsed();
      for 1..repeats do yield version == 1;
      best[version] = min(best[version], timer.elapsed() - start);
      total[version] = + reduce Result;
    }
  }
  error += abs(total[1] / total[0] - 1);
  writef("ratio: %.3dr %s\n", best[1] / best[0], name);
}

timer.start();

for isAbstract in versions("zip of vectors", W) {
  if isAbstract then forall (w, u, v) in zip(W, U, V) do w += u * v;
  else forall i in Line do W[i] += U[i] * V[i];
}

for isAbstract in versions("zip of matrices", R) {
  if isAbstract then forall (r, p, q) in zip(R, P, Q) do r += p * q;
  else forall (i, j) in Square do R[i, j] += P[i, j] * Q[i, j];
}

for isAbstract in versions("zip of row slices", R) {
  if isAbstract then forall i in 0..<n do for (r, p, q) in zip(R[i, ..], P[i, ..], Q[i, ..]) do r += p * q;
  else forall i in 0..<n do for j in 0..<n do R[i, j] += P[i, j] * Q[i, j];
}

for isAbstract in versions("zip of short slices", Sums) {
  if isAbstract {
    forall b in 0..<bins {
      var sum = 0.0;
      for (s, u) in zip(Short[b, ..], U[b * width..#width]) do sum += s * u;
      Sums[b] += sum;
    }
  } else {
    forall b in 0..<bins {
      var sum = 0.0;
      for k in 0..<width do sum += Short[b, k] * U[b * width + k];
      Sums[b] += sum;
    }
  }
}

for isAbstract in versions("promotion of shifted slices", R) {
  if isAbstract then R[Inner] += P[Inner.translate(-1, 0)] + P[Inner.translate(1, 0)] - 2 * Q[Inner];
  else forall (i, j) in Inner do R[i, j] += P[i - 1, j] + P[i + 1, j] - 2 * Q[i, j];
}

for isAbstract in versions("promotion of rows in a forall", R) {
  if isAbstract then forall i in 0..<n do R[i, ..] += P[i, ..] * Q[i, 0];
  else forall i in 0..<n do for j in 0..<n do R[i, j] += P[i, j] * Q[i, 0];
}

for isAbstract in versions("reduction of rows in a forall", Sums) {
  if isAbstract {
    forall b in 0..<bins do Sums[b] += + reduce Short[b, ..];
  } else {
    forall b in 0..<bins {
      var sum = 0.0;
      for k in 0..<width do sum += Short[b, k];
      Sums[b] += sum;
    }
  }
}

for isAbstract in versions("indexing of slices", R) {
  if isAbstract {
    ref Part = R[Inner];
    const ref Source = P[1.., ..];
    forall (i, j) in Inner do Part[i, j] += Source[i, j] * Source[i + 1, j];
  } else {
    forall (i, j) in Inner do R[i, j] += P[i, j] * P[i + 1, j];
  }
}

for isAbstract in versions("reindexed views", R) {
  if isAbstract {
    ref Target = R.reindex(1..n, 1..n);
    const ref Source = P.reindex(1..n, 1..n);
    forall (i, j) in {1..n, 1..n} do Target[i, j] += Source[i, j] * Q[i - 1, j - 1];
  } else {
    forall (i, j) in Square do R[i, j] += P[i, j] * Q[i, j];
  }
}

for isAbstract in versions("short reindexed slices", Sums) {
  if isAbstract {
    forall b in 0..<bins {
      const ref Bin = U[b * width..#width].reindex(1..width);
      Sums[b] += Bin[1] * Bin[2] + Bin[width];
    }
  } else {
    forall b in 0..<bins do Sums[b] += U[b * width] * U[b * width + 1] + U[b * width + width - 1];
  }
}

proc cross(a: 3*real, b: 3*real) do
  return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);

for isAbstract in versions("small tuples", Sums) {
  if isAbstract {
    forall b in 2..<bins {
      const normal = 0.5 * cross(Points[b - 1] - Points[b], Points[b - 2] - Points[b]);
      var squared = 0.0;
      for part in normal * normal do squared += part;
      Sums[b] += squared;
    }
  } else {
    const ref C = Coordinates;
    forall b in 2..<bins {
      const ux = C[b - 1, 0] - C[b, 0], uy = C[b - 1, 1] - C[b, 1], uz = C[b - 1, 2] - C[b, 2],
            vx = C[b - 2, 0] - C[b, 0], vy = C[b - 2, 1] - C[b, 1], vz = C[b - 2, 2] - C[b, 2];
      const x = 0.5 * (uy * vz - uz * vy), y = 0.5 * (uz * vx - ux * vz), z = 0.5 * (ux * vy - uy * vx);
      Sums[b] += x * x + y * y + z * z;
    }
  }
}

const north = (-1, 0), south = (1, 0), west = (0, -1), east = (0, 1);

for isAbstract in versions("2*int indices", R) {
  if isAbstract then forall p in Inner do R[p] += P[p + north] + P[p + south] + P[p + west] + P[p + east];
  else forall (i, j) in Inner do R[i, j] += P[i - 1, j] + P[i + 1, j] + P[i, j - 1] + P[i, j + 1];
}

for isAbstract in versions("a loop over 2*int offsets", R) {
  if isAbstract {
    forall p in Inner {
      var sum = 0.0;
      for offset in {-1..1, -1..1} do sum += P[p + offset];
      R[p] += sum;
    }
  } else {
    forall (i, j) in Inner {
      var sum = 0.0;
      for di in -1..1 do for dj in -1..1 do sum += P[i + di, j + dj];
      R[i, j] += sum;
    }
  }
}

report(error, timer.elapsed());
