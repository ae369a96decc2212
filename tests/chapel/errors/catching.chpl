// An error goes to the first clause that fits, and ends what it passes, newest first.
class Low: Error { override proc message() do return "low"; }
class Lower: Low { var code: int; }
record guard { var name: string; proc deinit() do writeln("drop ", name); }
proc fail(n: int): string throws {
  if n == 1 then throw new Lower(code = 7);
  if n == 2 then throw new Low();
  if n == 3 then throw new IllegalArgumentError("three");
  return "fine" * 2;
}
proc sort(n: int) throws {
  try { writeln(fail(n)); }
  catch e: Lower { writeln("code ", e.code); }
  catch e: Low { writeln("again"); throw e; }
}
for n in 0..3 do try { sort(n); } catch e { writeln("outer ", e.message()); }

iter readings() throws {
  var inner = new guard("inner");
  yield 1;
  throw new Error("lost");
}
proc collect() throws {
  var outer = new guard("outer");
  defer writeln("deferred");
  for r in readings() do writeln("got ", r);
}
try { collect(); } catch e { writeln(e.message()); }
proc both(a: guard, b: string) {}
try { both(new guard("actual"), fail(2)); } catch { writeln("no call"); }
record pair { var first: guard; var second: string; }
proc take(in a: guard, b: string) {}
try { take(new guard("in formal"), fail(2)); } catch {}
try { var p = new pair(new guard("field"), fail(2)); } catch {}
try { var t = (new guard("element"), fail(2)); } catch {}
try { writeln("x1": int); } catch e: IllegalArgumentError { writeln("no number"); }
writeln(try! fail(0));
