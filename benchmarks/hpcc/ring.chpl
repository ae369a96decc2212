// Latency and bandwidth: messages between pairs of locales (ping-pong), and between all neighbours in a ring at once.
// A message is a bulk copy to its receiver's inbox, and then a signal.
use Figures, Math, Random, Spmd, Time;

config const randomRings = 30;

param longBytes = 2_000_000,
      mostPairs = 64;

/* A time is the best of several tries, each the average of several messages. */
record trial { const words, tries, messages: int; }

const short = new trial(words = 1, tries = 8, messages = 8),
      long = new trial(words = longBytes / numBytes(int), tries = 3, messages = 2);

// An inbox has a place for a message from each side.
param fromLeft = 0, fromRight = 1;
var Inboxes: [rowPerLocale(2 * long.words)] int;
var Sent: [LocalePairs] atomic int;

proc wordOf(sender: int, place: int) do return place * numLocales + sender + 1;

proc send(Message: [] int, words: int, to: int, side: int) {
  Inboxes[to, side * long.words..#words] = Message[0..<words];
  post(Sent, to);
}

/* Whether this is what the inbox has on one side. It is emptied. */
proc hasMessageOf(sender: int, words: int, side: int) {
  const start = side * long.words;
  var isRight = true;
  for place in 0..<words {
    ref word = Inboxes.localAccess[here.id, start + place];
    isRight &= word == wordOf(sender, place);
    word = 0;
  }
  return isRight;
}

/* The seconds that a message takes between two locales, while the others wait. */
proc pingPong(Message: [] int, kind: trial, ping: int, pong: int, ref validates: bool) {
  var best = inf;
  for 1..kind.tries {
    var timer: stopwatch;
    barrier();
    timer.start();
    for 1..kind.messages {
      if here.id == ping {
        send(Message, kind.words, pong, fromLeft);
        wait(Sent, pong);
      } else if here.id == pong {
        wait(Sent, ping);
        send(Message, kind.words, ping, fromRight);
      }
    }
    if here.id == ping then best = min(best, timer.elapsed() / (2 * kind.messages));
  }
  if here.id == ping then validates &= hasMessageOf(pong, kind.words, fromRight);
  if here.id == pong then validates &= hasMessageOf(ping, kind.words, fromLeft);
  return combined(best, reduction.minimum);
}

/* The seconds that a message takes while every locale sends to both of its neighbours in this order. */
proc ring(Message: [] int, kind: trial, Order: [] int, ref validates: bool) {
  const place = Order.find(here.id),
        left = Order[mod(place - 1, numLocales)],
        right = Order[(place + 1) % numLocales];
  var best = inf;
  for 1..kind.tries {
    var timer: stopwatch;
    barrier();
    timer.start();
    for 1..kind.messages {
      send(Message, kind.words, right, fromLeft);
      send(Message, kind.words, left, fromRight);
      wait(Sent, left);
      wait(Sent, right);
    }
    best = min(best, combined(timer.elapsed(), reduction.maximum) / (2 * kind.messages));
  }
  validates &= hasMessageOf(left, kind.words, fromLeft) & hasMessageOf(right, kind.words, fromRight);
  return best;
}

proc microseconds(seconds: real) do return 1e6 * seconds;
proc gigabytesPerSecond(seconds: real) do return 1e-9 * numBytes(int) * long.words / seconds;
proc mean(Values: [] real) do return (+ reduce Values) / Values.size;

/* With one locale there is nothing to measure, which HPCC reports as -1. */
proc result(name: string, value: real) do figure(name, if numLocales > 1 then value else -1.0);

coforall loc in Locales do on loc {
  const Message = [place in 0..<long.words] wordOf(here.id, place);
  var Order: [0..<numLocales] int = 0..<numLocales,
      validates = true;

  // The first rounds let the JavaScript engine compile the transport, and are not counted.
  ring(Message, new trial(words = 1, tries = 1, messages = 2000 / numLocales), Order, validates);
  const naturalLatency = microseconds(ring(Message, short, Order, validates)),
        naturalBandwidth = gigabytesPerSecond(ring(Message, long, Order, validates));

  // Every locale draws the same orders.
  var RingLatencies, RingBandwidths: [1..randomRings] real;
  for seed in 1..randomRings {
    shuffle(Order, seed);
    RingLatencies[seed] = microseconds(ring(Message, short, Order, validates));
    RingBandwidths[seed] = gigabytesPerSecond(ring(Message, long, Order, validates));
  }

  // If there are too many ordered pairs, those that are measured lie evenly among them.
  const allPairs = numLocales * (numLocales - 1),
        pairs = min(allPairs, mostPairs);
  var Latencies, Bandwidths: [0..<pairs] real;
  for k in 0..<pairs {
    const number = k * allPairs / pairs,
          ping = number / (numLocales - 1),
          pong = (ping + 1 + number % (numLocales - 1)) % numLocales;
    Latencies[k] = microseconds(pingPong(Message, short, ping, pong, validates));
    Bandwidths[k] = gigabytesPerSecond(pingPong(Message, long, ping, pong, validates));
  }

  result("MaxPingPongLatency_usec", max reduce Latencies);
  result("RandomlyOrderedRingLatency_usec", mean(RingLatencies));
  result("MinPingPongBandwidth_GBytes", min reduce Bandwidths);
  result("NaturallyOrderedRingBandwidth_GBytes", naturalBandwidth);
  result("RandomlyOrderedRingBandwidth_GBytes", exp(mean(log(RingBandwidths))));
  result("MinPingPongLatency_usec", min reduce Latencies);
  result("AvgPingPongLatency_usec", mean(Latencies));
  result("MaxPingPongBandwidth_GBytes", max reduce Bandwidths);
  result("AvgPingPongBandwidth_GBytes", mean(Bandwidths));
  result("NaturallyOrderedRingLatency_usec", naturalLatency);
  conclude(validates);
}
