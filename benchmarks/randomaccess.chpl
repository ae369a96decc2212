// Updates a table at random places, without locks: the rules allow races to spoil 1% of it.
use Harness, Time;

config const logSize = 20;

const size = 1 << logSize,
      updates = 4 * size,
      perStream = min(updates, 4096);
const Places = spread({0..<size}),
      Streams = spread({0..<updates / perStream});
var Table: [Places] uint = [i in Places] i: uint;

// Random number n is x^n, as a polynomial over GF(2), modulo x^64 + x^2 + x + 1.
proc timesX(a: uint) do return (a << 1) ^ (if a >> 63 == 1 then 7: uint else 0: uint);

proc times(a: uint, b: uint) {
  var product: uint;
  for bit in 0..63 by -1 do product = timesX(product) ^ (if (b >> bit) & 1 == 1 then a else 0: uint);
  return product;
}

proc randomNumber(n: int): uint {
  if n == 0 then return 1;
  const root = randomNumber(n / 2);
  return if n % 2 == 0 then times(root, root) else timesX(times(root, root));
}

iter randomNumbers(first: int, count: int) {
  var number = randomNumber(first);
  for 1..count {
    number = timesX(number);
    yield number;
  }
}

proc update() {
  forall stream in Streams with (ref Table) do
    for number in randomNumbers(stream * perStream, perStream) {
      const place = number: int & (size - 1);
      // From afar, the time between the read and the write would let in too many races.
      if distributed then on Table[place] do Table[place] ^= number;
      else Table[place] ^= number;
    }
}

var timer: stopwatch;
timer.start();
update();
timer.stop();

// The same updates undo themselves.
const changed = + reduce (Table != Places);
update();
const spoiled = + reduce (Table != Places);

printRate(1e-9 * updates / timer.elapsed(), "GUP/s");
report(if changed == 0 then 1.0 else spoiled: real / size, timer.elapsed(), tolerance = 0.01);
