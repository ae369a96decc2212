// Latency and bandwidth: messages between pairs of locales (ping-pong), and between all neighbours in a ring at once.
// The sender of a message gives a signal, and the receiver then fetches it in one transfer.
use Figures, Math, Random, Spmd, Time;

config const randomRings = 30;

param longBytes = 2_000_000,
      mostPairs = 64;

/* A time is the best of several tries, each the average of several messages. */
record trial { const words, tries, messages: int; }

const short = new trial(words = 1, tries = 8, messages = 8),
      long = new trial(words = longBytes / numBytes(int), tries = 3, messages = 2);

// Each locale always sends the same words.
var Outboxes: [rowPerLocale(long.words)] int;
var Sent: [LocalePairs] atomic int;

proc wordOf(sender: int, place: int) do return place * numLocales + sender + 1;

proc send(to: int) do post(Sent, to);

proc receive(ref Inbox: [] int, words: int, from: int) {
  wait(Sent, from);
  Inbox[0..<words] = Outboxes[from, 0..<words];
}

/* Whether the inbox holds that message. It is emptied. */
proc holdsMessage(ref Inbox: [] int, words: int, from: int) {
  const isRight = && reduce [place in 0..<words] Inbox[place] == wordOf(from, place);
  Inbox[0..<words] = 0;
  return isRight;
}

/* What one locale has received from each side. */
record inboxes {
  var FromLeft, FromRight: [0..<long.words] int;
  var wereRight = true;
}

/* The seconds that a message takes between two locales, while the others wait. */
proc pingPong(ref own: inboxes, kind: trial, ping: int, pong: int) {
  var best = inf;
  for 1..kind.tries {
    var timer: stopwatch;
    barrier();
    timer.start();
    for 1..kind.messages {
      if here.id == ping {
        send(pong);
        receive(own.FromRight, kind.words, pong);
      } else if here.id == pong {
        receive(own.FromLeft, kind.words, ping);
        send(ping);
      }
    }
    if here.id == ping then best = min(best, timer.elapsed() / (2 * kind.messages));
  }
  if here.id == ping then own.wereRight &= holdsMessage(own.FromRight, kind.words, pong);
  if here.id == pong then own.wereRight &= holdsMessage(own.FromLeft, kind.words, ping);
  return combined(best, reduction.minimum);
}

/* The seconds that a message takes while every locale sends to both of its neighbours in this order. */
proc ring(ref own: inboxes, kind: trial, Order: [] int) {
  const place = Order.find(here.id),
        left = Order[mod(place - 1, numLocales)],
        right = Order[(place + 1) % numLocales];
  var best = inf;
  for 1..kind.tries {
    var timer: stopwatch;
    barrier();
    timer.start();
    for 1..kind.messages {
      send(right);
      send(left);
      receive(own.FromLeft, kind.words, left);
      receive(own.FromRight, kind.words, right);
    }
    best = min(best, combined(timer.elapsed(), reduction.maximum) / (2 * kind.messages));
  }
  own.wereRight &= holdsMessage(own.FromLeft, kind.words, left) & holdsMessage(own.FromRight, kind.words, right);
  return best;
}

proc microseconds(seconds: real) do return 1e6 * seconds;
proc gigabytesPerSecond(seconds: real) do return 1e-9 * numBytes(int) * long.words / seconds;
proc mean(Values: [] real) do return (+ reduce Values) / Values.size;

/* With one locale there is nothing to measure, which HPCC reports as -1. */
proc result(name: string, value: real) do figure(name, if numLocales > 1 then value else -1.0);

forall (sender, place) in Outboxes.domain do Outboxes[sender, place] = wordOf(sender, place);

coforall loc in Locales do on loc {
  var Order: [0..<numLocales] int = 0..<numLocales,
      own: inboxes;

  // The first rounds let the JavaScript engine compile the transport, and are not counted.
  ring(own, new trial(words = 1, tries = 1, messages = 2000 / numLocales), Order);
  const naturalLatency = microseconds(ring(own, short, Order)),
        naturalBandwidth = gigabytesPerSecond(ring(own, long, Order));

  // Every locale draws the same orders.
  var RingLatencies, RingBandwidths: [1..randomRings] real;
  for seed in 1..randomRings {
    shuffle(Order, seed);
    RingLatencies[seed] = microseconds(ring(own, short, Order));
    RingBandwidths[seed] = gigabytesPerSecond(ring(own, long, Order));
  }

  // If there are too many ordered pairs, those that are measured lie evenly among them.
  const allPairs = numLocales * (numLocales - 1),
        pairs = min(allPairs, mostPairs);
  var Latencies, Bandwidths: [0..<pairs] real;
  for k in 0..<pairs {
    const number = k * allPairs / pairs,
          ping = number / (numLocales - 1),
          pong = (ping + 1 + number % (numLocales - 1)) % numLocales;
    Latencies[k] = microseconds(pingPong(own, short, ping, pong));
    Bandwidths[k] = gigabytesPerSecond(pingPong(own, long, ping, pong));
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
  conclude(own.wereRight);
}
