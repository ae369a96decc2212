// What realms, their locales and variables say of themselves.
use BlockDist, CommDiagnostics, CyclicDist, PrivateDist;
writeln(numRealms, " ", realmTypes, " ", RealmSpace, " ", localesPerRealm, " ", totalLocales);
for r in Realms do on r {
  writeln(r, " ", r.rtype, " ", r.LocaleSpace, " ", r.Locales, " ", r == thisRealm);
  on Locales[numLocales - 1] do writeln("  ", here.id, " of ", numLocales, " is ", here.globalId, " ", LocaleSpace, " ", Locales[0].realm.id);
}

var everywhere: [0..#(+ reduce localesPerRealm)] locale, low = 0;
for r in Realms {
  everywhere[low..#r.numLocales] = r.Locales;
  low += r.numLocales;
}
writeln(everywhere.equals(allLocales), " ", everywhere[0] == everywhere[1]);

const D = {1..12} dmapped new blockDist({1..12}, targetLocales=everywhere);
var A: [D] int = [i in D] 10 * thisRealm.id + here.id;
writeln(A, " ", A[12].realm.id, " ", + scan A);

var checksum: sync int = 0;
coforall r in Realms do coforall l in r.Locales do on l do checksum.writeEF(checksum.readFE() + 100 * r.id + l.id);
writeln(checksum.readFE());

// A copy is worked on in another realm, and comes back.
var B = [1, 2, 3];
on Realms[1] {
  var copy = B;
  copy *= 2;
  B = copy;
  writeln(B.realm.id, " ", copy.realm.id, " ", cyclicDist.createDomain(1..4).targetLocales());
}
writeln(B);

var P: [PrivateSpace] int;
forall p in P do p = here.globalId;
writeln(P);

startCommDiagnostics();
on Realms[2] do B[0] = 7;
stopCommDiagnostics();
writeln([counts in getCommDiagnostics()] counts.execute_on);

// A member of the user's comes first.
record land { var realm = "north"; }
writeln(new land().realm);
