// RandomAccess: xors a stream of random numbers into a table, each at the place that its low bits name.
use Figures, Spmd, Time;

config const logSize = 20,    // of the table that is spread over the locales
             logOwnSize = 19; // of the one that each locale has for itself

/* A locale may hold back so many updates. The official rules allow 1,024. */
config const lookAhead = 1024;

param updatesPerWord = 4;

// Number n of the stream is x^n, among the polynomials over GF(2) modulo x^64 + x^2 + x + 1.
inline proc timesX(a: uint) do return (a << 1) ^ ((a: int >> 63): uint & 0b111);

proc product(a: uint, b: uint) {
  var result: uint;
  for bit in 0..63 by -1 do result = timesX(result) ^ (if (b >> bit) & 1 then a else 0);
  return result;
}

/* x^n, by repeated squaring. */
proc powerOfX(n: int) {
  var power: uint = 1;
  for bit in 0..62 by -1 {
    power = product(power, power);
    if (n >> bit) & 1 then power = timesX(power);
  }
  return power;
}

/* All the updates of a table of this size. */
iter updatesOf(size: int) {
  var number: uint = 1;
  for 1..updatesPerWord * size {
    number = timesX(number);
    yield number;
  }
}

/* Undoes the updates of a part of a table, by going through the whole stream, and counts the words that are then wrong. */
proc countErrors(ref Part: [] uint, size: int) {
  const (low, high) = (Part.domain.low, Part.domain.high);
  for number in updatesOf(size) {
    const place = number: int & (size - 1);
    if low <= place && place <= high then Part[place] ^= number;
  }
  return + reduce [place in Part.domain] (Part[place] != place: uint): int;
}

// A locale has a bucket for each other, and a word by which each other tells it to fetch one. Even and odd rounds have
// their own, since a locale may be one round ahead of another.
var Buckets: [rowPerLocale(2 * numLocales * lookAhead)] uint;
var Announced: [rowPerLocale(2 * numLocales)] atomic int;

proc apply(ref Part: [] uint, size: int, Updates: [] uint, which: range) {
  for k in which do Part[Updates[k]: int & (size - 1)] ^= Updates[k];
}

/* In each round a locale sorts some updates by their owners, and then fetches and applies its own from every locale. */
proc updateEverywhere(ref Part: [] uint, size: int, partSize: int) {
  const updates = updatesPerWord * size,
        own = blockOf(updates),
        rounds = ((updates + numLocales - 1) / numLocales + lookAhead - 1) / lookAhead,
        (me, locales) = (here.id, numLocales);
  var Sorted: [0..<locales * lookAhead] uint,
      Counts: [0..<locales] int,
      Fetched: [0..<lookAhead] uint;
  var number = powerOfX(own.low),
      progress: progressMeter;

  for round in 0..<rounds {
    const half = round % 2 * locales;
    Counts = 0;
    for 1..min(lookAhead, own.size - round * lookAhead) {
      number = timesX(number);
      const owner = (number: int & (size - 1)) / partSize;
      Sorted[owner * lookAhead + Counts[owner]] = number;
      Counts[owner] += 1;
    }

    // An announcement is one more than the count, so that it is never 0.
    for shift in 1..<locales {
      const to = (me + shift) % locales;
      Buckets[me, (half + to) * lookAhead..#Counts[to]] = Sorted[to * lookAhead..#Counts[to]];
      Announced[to, half + me].write(1 + Counts[to]);
    }
    apply(Part, size, Sorted, me * lookAhead..#Counts[me]);

    for shift in 1..<locales {
      const from = mod(me - shift, locales);
      ref announced = Announced[me, half + from];
      while announced.read() == 0 do currentTask.yieldExecution();
      const count = announced.exchange(0) - 1;
      Fetched[0..<count] = Buckets[from, (half + me) * lookAhead..#count];
      apply(Part, size, Fetched, 0..<count);
    }
    if round % 1024 == 0 then progress.show(round: real / rounds);
  }
}

proc testSpreadTable() {
  const size = 1 << logSize,
        partSize = (size + numLocales - 1) / numLocales;
  var Part: [here.id * partSize..<min((here.id + 1) * partSize, size)] uint;
  forall place in Part.domain do Part[place] = place: uint;

  var seconds, checkSeconds, errors: real;
  for timed(seconds) do updateEverywhere(Part, size, partSize);
  for timed(checkSeconds) do errors = combined(countErrors(Part, size), reduction.sum);

  figure("MPIRandomAccess_N", size);
  figure("MPIRandomAccess_time", seconds);
  figure("MPIRandomAccess_CheckTime", checkSeconds);
  figure("MPIRandomAccess_Errors", errors: int);
  figure("MPIRandomAccess_ErrorsFraction", errors / size);
  figure("MPIRandomAccess_ExeUpdates", updatesPerWord * size);
  figure("MPIRandomAccess_GUPs", 1e-9 * updatesPerWord * size / seconds);
  return errors == 0;
}

proc testOwnTable(who: mode) {
  const size = 1 << logOwnSize;
  var Table: [0..<size] uint;
  forall place in Table.domain do Table[place] = place: uint;

  var timer: stopwatch;
  barrier();
  timer.start();
  if who.runsHere then
    for number in updatesOf(size) do Table[number: int & (size - 1)] ^= number;
  timer.stop();
  figure(who: string + "RandomAccess_GUPs", who.average(1e-9 * updatesPerWord * size / timer.elapsed()));
  return !who.runsHere || countErrors(Table, size) == 0;
}

coforall loc in Locales do on loc {
  var validates = testSpreadTable();
  figure("RandomAccess_N", 1 << logOwnSize);
  for who in mode do validates &= testOwnTable(who);
  conclude(validates);
}
