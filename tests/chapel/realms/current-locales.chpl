// `on` an array of locales sets `currentLocales` for all that runs inside, and distributions follow it.
use BlockDist;
proc ids(const ref locales) do return " ".join(for one in locales do one.id: string);
proc model() do return ids(blockDist.createDomain(1..8).targetLocales()) + " from " + here.id: string;

var water, land: string;
cobegin with (ref water, ref land) {
  on Locales[0..1] do water = model();
  on Locales[2..3] do land = model();
}
writeln(water, ", ", land, ", ", model());

var gate, later: sync string;
on [Locales[3], Locales[0], Locales[2]] {
  writeln(model());
  on Locales[1] do writeln(ids(currentLocales));
  on currentLocales[1..] do writeln(ids(currentLocales));
  writeln(&& reduce [1..100] currentLocales.size == 3);
  begin {
    gate.readFE();
    later.writeEF(ids(currentLocales));
  }
}
gate.writeEF("");
writeln(later.readFE());

try {
  on Locales[1..2] do throw new Error("left");
} catch e {
  writeln(e.message(), " ", ids(currentLocales));
}
on thisRealm do writeln(numRealms, " ", ids(currentLocales));
on Locales[1..0] do writeln("never");
