// A loop's body may break, return or throw, though its iterator yields from another locale.
iter visits() {
  defer writeln("left on ", here.id);
  for loc in Locales do on loc {
    const text = "at " + here.id: string;
    yield text;
  }
}

for text in visits() {
  writeln(text);
  if here.id == 1 then break;
}

proc find(id: int): string {
  for text in visits() do if here.id == id then return text;
  return "nowhere";
}
writeln(find(2));

try {
  for text in visits() do if here.id == 1 then throw new Error(text);
} catch error {
  writeln("caught ", error.message(), " on ", here.id);
}

iter hops(left: int): int {
  yield left;
  if left > 0 then on Locales[(here.id + 1) % numLocales] do for i in hops(left - 1) do yield i;
}
for i in hops(3) do write(i, "@", here.id, " ");
writeln();

// A task that `serial` runs in place ends before the next starts, even if it waits.
var ready: sync bool;
begin on Locales[1] do ready.writeEF(true);
serial do cobegin {
  writeln("first ", ready.readFE());
  writeln("second");
}
