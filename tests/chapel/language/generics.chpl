// Types and params select and shape instances.
proc factorial(param n: int) param do return if n <= 1 then 1 else n * factorial(n - 1);
proc wider(type t) type do return int(numBits(t) * 2);
writeln(factorial(5), " ", wider(int(16)): string);
proc kind(x: int) do return "int";
proc kind(x: real) do return "real";
proc kind(x: uint(?w)) where w < 32 do return "uint" + w: string;
proc kind(x: [?D] ?t) do return D.rank: string + "D " + t: string;
proc kind(x) do return "other";
writeln((kind(1), kind(1.0), kind(1: uint(8)), kind([true]), kind("s")));
record vector {
  type t = real;
  param n = 2;
  var items: n*t;
  proc type width param do return n;
  operator +(a: vector(?), b: a.type) do return new vector(a.t, a.n, a.items + b.items);
}
proc describe(v: vector(?t, ?n)) do return t: string + "x" + n: string;
var plain: vector(real, 2), triple = new vector(int, 3, (1, 2, 3));
writeln((describe(plain), triple + triple, triple.type.width, triple.type: string));
record optional { param present: bool; var value: if present then int else nothing; }
var absent: optional(false);
writeln(absent.value.type == nothing);
proc scaled(x: int, factor = 2, offset = x * factor) do return x * factor + offset;
writeln((scaled(1), scaled(1, offset = 0), scaled(factor = 3, x = 2)));
proc onlyNumbers(x) {
  if !isNumeric(x) then compilerError("a branch that a param rules out is not resolved");
  select x.type {
    when int do return "whole";
    otherwise return 0.5;
  }
}
writeln(onlyNumbers(1), " ", onlyNumbers(1.0));
