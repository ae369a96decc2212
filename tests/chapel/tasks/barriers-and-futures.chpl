// No task passes a barrier early, whole or split. A future's copies share its value.
use Collectives, Futures;
import Barriers;
var gate = new barrier(6), arrived, early: atomic int;
proc rounds(tasks: int, isSplit: bool) {
  arrived.write(0);
  coforall 1..tasks do for round in 1..50 {
    arrived.add(1);
    if isSplit { gate.notify(); gate.wait(); } else gate.barrier();
    if arrived.read() < tasks * round then early.add(1);
  }
  writeln(arrived.read(), " ", early.read());
}
rounds(6, false);
gate.reset(4);
rounds(4, true);
var old = new Barriers.Barrier(2, Barriers.BarrierType.Sync);
old.notify();
writeln(old.pending());
old.notify();
writeln(old.pending());

var go: sync int;
proc awaited() do return go.readFE();
proc repeated(text: string, n: int) do return text * n;
const first = async(awaited), second = first.andThen(proc(x: int) { return x / 2.0; });
var unset: future(int);
writeln((first.isReady(), first.isValid(), unset.isValid()));
go.writeEF(5);
writeln(waitAll(first, second, async(repeated, "ab", 2)).get(), first.isReady());
