// `on locale var` evaluates, keeps and ends a variable there.
record Loud {
  var id: int;
  proc deinit() do writeln("end of ", id, " on ", here.id);
}

on Locales[2] var origin = here.id * 10;
on Locales[1] const name: string = "one" + here.id: string;
origin += 1;
writeln(origin, " ", origin.locale.id, " ", name, " ", name.locale.id);

proc failing(): int throws do throw new Error("no value");

proc main() {
  on Locales[1] var A: [1..4] int;
  on A var first, second = 7;
  A = 1..4;
  second += + reduce A;
  writeln(A, " on ", A.locale.id, "; ", (first, second, second.locale.id));
  {
    on Locales[2] var loud = new Loud(4);
    writeln(loud.id);
  }
  try {
    on Locales[1] var never = failing();
    writeln(never);
  } catch error {
    writeln(error.message());
  }
}
