/* The STREAM triad on a block-distributed array, or with -sdistributed=false on a local one. */
use BlockDist, Time;

config param distributed = true;
config const n = 8_000_000, trials = 20, scalar = 3.0;

const Space = {1..n};
const D = if distributed then blockDist.createDomain(Space) else Space;
var A, B, C: [D] real;
B = 2.0;
C = 0.5;

var zipped, promoted = inf;
for 1..trials {
  const start = timeSinceEpoch().totalSeconds();
  forall (a, b, c) in zip(A, B, C) do a = b + scalar * c;
  const middle = timeSinceEpoch().totalSeconds();
  A = B + scalar * C;
  zipped = min(zipped, middle - start);
  promoted = min(promoted, timeSinceEpoch().totalSeconds() - middle);
}
if || reduce (A != 2.0 + scalar * 0.5) then halt("wrong result");
writef("zippered %.2dr ms, promoted %.2dr ms\n", 1000 * zipped, 1000 * promoted);
