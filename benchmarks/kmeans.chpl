// Lloyd's k-means on points that lie in tight, separate clusters.
use Harness, Time;

config const points = 10000,
             clusters = 16,
             iterations = 5;

param dimensions = 4;
type point = dimensions * real;

proc middleOf(cluster: int): point {
  var middle: point;
  for d in 0..<dimensions do middle[d] = 10.0 * cluster * (d + 1);
  return middle;
}

// Points come in pairs that mirror each other, so a cluster's mean is its middle.
var Points: [spread({0..<2 * points})] point;
forall i in 0..<points {
  var offset: point;
  for d in 0..<dimensions do offset[d] = noise(i * dimensions + d);
  Points[2 * i] = middleOf(i % clusters) + offset;
  Points[2 * i + 1] = middleOf(i % clusters) - offset;
}
var Centres = [c in 0..<clusters] Points[2 * c];

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  var Sums: [0..<clusters, 0..<dimensions] real, Counts: [0..<clusters] int;
  forall p in Points with (+ reduce Sums, + reduce Counts) {
    var nearest = 0, least = inf;
    for c in 0..<clusters {
      var distance = 0.0;
      for d in 0..<dimensions do distance += (p[d] - Centres[c][d]) ** 2;
      if distance < least then (nearest, least) = (c, distance);
    }
    for d in 0..<dimensions do Sums[nearest, d] += p[d];
    Counts[nearest] += 1;
  }
  for (c, d) in Sums.domain do Centres[c][d] = Sums[c, d] / Counts[c];
}
timer.stop();

const error = + reduce [(c, d) in {0..<clusters, 0..<dimensions}] abs(Centres[c][d] - middleOf(c)[d]);
report(error, timer.elapsed(), tolerance = 1e-6);
