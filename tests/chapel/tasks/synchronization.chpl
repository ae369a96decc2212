// Sync, single and atomic variables, and atomic blocks.
var slot: sync int = 1;
slot.writeFF(2);
writeln((slot.readFF(), slot.readFE(), slot.isFull));
slot.writeXF(3);
slot.reset();
writeln((slot.isFull, slot.readXX()));
var pipe: sync string, received: string;
cobegin with (ref received) {
  for i in 1..5 do pipe.writeEF(i: string);
  for 1..5 do received += pipe.readFE();
}
writeln(received);

proc count(type t) {
  var x: atomic t;
  coforall 1..10 do for 1..10 do x.add(1);
  var expected = 1: t;
  const missed = x.compareExchange(expected, 2);
  writeln((missed, expected, x.compareAndSwap(100, 7), x.fetchSub(2), x.exchange(0), x.read(memoryOrder.relaxed)));
}
count(int(8)); count(uint(16)); count(int(32)); count(uint); count(real(32)); count(real);
var bits: atomic int = 12, flag: atomic bool;
writeln((bits.fetchOr(1), bits.fetchAnd(5), bits.fetchXor(6), bits.read(), flag.testAndSet(), flag.read()));
// Each task spins until a later one has run.
var turn: atomic int = 12;
coforall i in 1..12 { while turn.read() != i {} turn.sub(1); }

var Balance: [0..<8] int = 1000, torn: atomic int, go: single bool;
proc deposit(account: int, amount: int) do atomic { Balance[account % 8] += amount; }
sync {
  for t in 0..<8 do begin {
    go.readFF();
    for step in 1..500 do atomic {
      deposit(t + step, -step);
      deposit(3 * t + 5 * step, step);
      var seen = 0;
      for b in Balance do seen += b;
      if seen != 8000 then torn.add(1);
    }
  }
  go.writeEF(true);
}
writeln(+ reduce Balance, " ", torn.read());

// Far more tasks than workers are blocked at once.
config const n = 20000;
var Baton: [0..n] sync int, waiting: atomic int;
sync {
  for i in 1..n do begin { waiting.add(1); Baton[i].writeEF(Baton[i - 1].readFE() + i); }
  waiting.waitFor(n);
  Baton[0].writeEF(0);
}
writeln(Baton[n].readFE());
