// The wavefront of ../p2p.chpl as a pipeline. Each locale has a block of columns, and starts on a band of rows as soon as
// its left neighbour has sent it the column before them.
use Harness, Spmd, Time;

config const rows = 1000,
             columns = 1000,
             iterations = 10;

/* The rows in a band. Fewer fill the pipeline sooner, and take more messages. */
config const band = 64;

var Edges: [PerLocale] [0..<rows] real;
var Sent: [LocalePairs] atomic int;

coforall loc in Locales do on loc {
  const (me, last) = (here.id, numLocales - 1),
        own = blockOf(columns - 1) + 1,
        edge = own.low - 1;
  var Grid: [0..<rows, edge..own.high] real;
  var Outgoing: [0..<rows] real;
  ref Incoming = Edges[me], NextEdge = Edges[(me + 1) % numLocales];
  for j in own do Grid[0, j] = j;
  if me == 0 then for i in 0..<rows do Grid[i, 0] = i;

  // Pass 0 warms up and is not timed.
  var timer: stopwatch;
  for pass in 0..iterations {
    if pass == 1 then timer.start();
    for top in 0..<rows by band {
      const these = top..<min(top + band, rows);
      if me > 0 {
        wait(Sent, me - 1);
        for i in these do Grid[i, edge] = Incoming[i];
      }
      for i in these[1..] do
        for j in own do
          Grid[i, j] = Grid[i - 1, j] + Grid[i, j - 1] - Grid[i - 1, j - 1];
      if me < last {
        for i in these do Outgoing[i] = Grid[i, own.high];
        NextEdge[these] = Outgoing[these];
        post(Sent, me + 1);
      }
    }

    // This makes each sweep depend on the one before. No other edge goes to locale 0.
    if me == last {
      NextEdge[0] = -Grid[rows - 1, columns - 1];
      post(Sent, 0);
    }
    if me == 0 {
      wait(Sent, last);
      Grid[0, 0] = Incoming[0];
    }
  }
  timer.stop();

  if me == 0 {
    const expected = (iterations + 1.0) * (rows + columns - 2);
    printRate(2e-6 * (rows - 1) * (columns - 1) * iterations / timer.elapsed(), "MFlop/s");
    report(abs(-Grid[0, 0] - expected), timer.elapsed());
  }
}
