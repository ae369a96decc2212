// Tasks are joined where they should be, take variables by their intents, and gather their errors.
use Time;
var done: atomic int;
proc spread(depth: int) { if depth > 0 then for 1..2 do begin spread(depth - 1); else done.add(1); }
sync spread(6);
writeln(done.read());
proc fibonacci(n: int): int {
  if n < 2 then return n;
  var a, b: int;
  cobegin with (ref a, ref b) { a = fibonacci(n - 1); b = fibonacci(n - 2); }
  return a + b;
}
writeln(fibonacci(15));
serial { coforall i in 1..3 do write(i); begin write(4); cobegin { write(5); write(6); } writeln(); }
var number = 1, text = "old" * 2, go: sync bool;
sync {
  begin with (in text) { go.readFE(); text += "!"; writeln(number, text); }
  (number, text) = (2, "new");
  go.writeEF(true);
}
var Table: [1..20, 1..20] int;
forall i in 1..20 do forall j in 1..20 { currentTask.yieldExecution(); Table[i, j] = i * j; }
writeln(+ reduce Table);
coforall 1..200 { sleep(0.01); done.add(1); }
writeln(done.read());

proc odd(i: int) throws { if i % 2 == 1 then throw new Error(i: string); }
proc report(errors: borrowed TaskErrors) {
  var sum = 0;
  for e in errors do sum += e!.message(): int;
  writeln("errors ", sum);
}
try { coforall i in 1..3 do coforall j in 1..3 do odd(10 * i + j); } catch e: TaskErrors { report(e); }
try { cobegin { odd(1); odd(2); odd(5); } } catch e: TaskErrors { report(e); }
try { sync { begin odd(7); } } catch e: TaskErrors { report(e); }
try { forall i in 1..9 do if i == 9 then odd(i); } catch e: TaskErrors { report(e); }
begin { go.readFE(); writeln("the program waits for this task"); }
go.writeEF(true);
