// The edit distances of many pairs of words, each by dynamic programming over one row.
use Harness, Time;

config const pairs = 100,
             length = 100,
             iterations = 2;

// The second word of a pair has a letter that the first lacks in every few places, so each of these costs one edit.
proc gapOf(pair: int) do return 2 + pair % 7;

var First, Second: [spread({0..<pairs, 1..length})] uint(8);
forall (pair, at) in First.domain {
  First[pair, at] = (4 * noise(pair * length + at)): uint(8);
  Second[pair, at] = if at % gapOf(pair) == 0 then 4: uint(8) else First[pair, at];
}

proc distance(one: [] uint(8), other: [] uint(8)): int {
  var Row: [0..length] int = 0..length;
  for i in 1..length {
    var diagonal = Row[0];
    Row[0] = i;
    for j in 1..length {
      const above = Row[j];
      Row[j] = min(diagonal + (one[i] != other[j]), above + 1, Row[j - 1] + 1);
      diagonal = above;
    }
  }
  return Row[length];
}

var Distances: [0..<pairs] int;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall pair in 0..<pairs do Distances[pair] = distance(First[pair, ..], Second[pair, ..]);
}
timer.stop();

const error = + reduce [pair in 0..<pairs] abs(Distances[pair] - length / gapOf(pair));
report(error, timer.elapsed());
