// Every kind of communication, among all the locales of all the realms. It prints the same wherever they are.
use BlockDist, Canvas, CommDiagnostics, CyclicDist, IO;
config const last = "end", path = "";
config const n = 6000;

const D = blockDist.createDomain(0..<n, targetLocales=allLocales);
var A: [D] int = D, Owner: [D] int;
forall owner in Owner do owner = thisRealm.id;
writeln("owners ", [i in 0..<totalLocales] Owner[i * n / totalLocales + 1], ", sum ", + reduce A);

coforall r in Realms do on r do if r.id == numRealms - 1 then draw(Owner, "Owners");
for r in Realms do on r do writeln("hello from ", thisRealm);

// Strided copies, and long ones in both directions.
var C = cyclicDist.createArray(0..<n, int, targetLocales=allLocales);
C = A;
writeln("redistributed ", C.equals(A));
var long: [1..400_000] int = 1..400_000;
for l in allLocales do on l {
  var copy = long;
  copy += 1;
  long = copy;
}
writeln("long ", (+ reduce long) - (+ reduce (1..400_000)) == totalLocales * long.size);

// Gathers and updates go in batches.
var Counts: [D] atomic int, Picked: [D] int;
startCommDiagnostics();
forall i in D do Counts[i * 7919 % n].add(2);
forall i in D do Picked[i] = A[i * 7919 % n];
stopCommDiagnostics();
const messages = + reduce [one in getCommDiagnostics()] one.get + one.put + one.amo;
writeln("batches ", + reduce Counts.read(), " ", + reduce Picked, " ", 0 < messages && messages < n / 10);

var begun: atomic int;
sync for l in allLocales do on l do begin on allLocales[(l.globalId + 1) % totalLocales] do begun.add(1);
writeln("begun ", begun.read() == totalLocales);

if last == "wait" {
  writeln("waiting");
  stdin.readLine(string);
  on Realms[numRealms - 1] do writeln("still here");
} else if last == "halt" {
  on Realms[1] {
    const writer = openWriter(path);
    writer.write("left open");
    on Realms[numRealms - 1] do halt("far away");
  }
} else if last == "leak" {
  on Realms[1] do new unmanaged RootClass();
}
