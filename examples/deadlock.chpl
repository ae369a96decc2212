// Each philosopher takes one fork and waits for the next, so nobody eats.
// Try: --polite=true
use Collectives;

config const seats = 5,
             polite = false;

var forks: [0..<seats] sync bool = true;
var seated = new barrier(seats);

coforall me in 0..<seats {
  var (first, second) = (me, (me + 1) % seats);

  // Taking the lower fork first breaks the circle.
  if polite && second < first then first <=> second;

  forks[first].readFE();
  if !polite then seated.barrier();
  forks[second].readFE();

  writeln("Philosopher ", me, " eats.");
  forks[first].writeEF(true);
  forks[second].writeEF(true);
}
