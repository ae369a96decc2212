// A manager is left on every way out of its block, and sees the error.
record scope: contextManager {
  var name: string, swallows = false, value = 0;
  proc ref enterContext() ref { writeln("enter ", name); return value; }
  proc ref exitContext(in error: owned Error?) throws {
    writeln("exit ", name, " ", value, if error then " " + error!.message() else "");
    if error != nil && !swallows then throw error;
  }
}
proc early() throws {
  manage new scope("a") as a, new scope("b") as b {
    a = 1;
    b = 2;
    return a + b;
  }
  return 0;
}
writeln(early());
manage new scope("outer", true) do manage new scope("inner") do throw new Error("oops");
writeln("after");
