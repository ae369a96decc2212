// Repeats each kind of small remote operation: measures its time in microseconds.
use Time;

config const operations = 20_000;

class Cell {
  var plain: [0..1] int;
  var counter: atomic int;
}

// The first round warms up and is not timed.
iter timed(name: string) {
  var timer: stopwatch;
  for step in 0..<2 * operations {
    if step == operations then timer.start();
    yield step;
  }
  writef("%s: %.1dr\n", name, timer.elapsed() * 1e6 / operations);
}

const cell = new Cell();
var scalar = 1;

on Locales[numLocales - 1] {
  ref element = cell.plain[0];
  ref counter = cell.counter;
  var own: atomic int;
  // An atomic operation, though it is local, keeps the compiler from merging the accesses.
  for step in timed("put") {
    element = step;
    own.add(1);
  }
  for timed("get") do own.add(element);
  for timed("atomic") do counter.add(1);
  for timed("on") do on Locales[0] do scalar += 1;
}

writeln("validates: ", cell.counter.read() == 2 * operations && scalar == 1 + 2 * operations);
