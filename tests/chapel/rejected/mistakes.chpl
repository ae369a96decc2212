// Each line of flags turns on one mistake.
config param mistake = "";
module Vault { private var secret = 1; }
class Box { var n: int; }
proc risky() throws {}
proc careless() { risky(); }
proc twin(a: int, b: real) {}
proc twin(a: real, b: int) {}
const limit = 3;
var total = 0;
if mistake == "spelling" then writeln(totl);
if mistake == "type" { var n: int = 1.5; }
if mistake == "const" then limit = 4;
if mistake == "shadow" then forall i in 1..3 do total += i;
if mistake == "nil" { var box: owned Box = nil; }
if mistake == "private" then writeln(Vault.secret);
if mistake == "ambiguous" then twin(1, 1);
proc dangling() ref { var own = 1; ref other = own; return other; }
if mistake == "dangling" then dangling();
