// Variables, objects, strings, atomics and sync variables are reached from any locale.
use CommDiagnostics;

class Node {
  var label_: string;
  var next: owned Node?;
}

var count = 0, total: atomic int, head: owned Node?;
for loc in Locales do on loc {
  count += here.id;
  total.add(10);
  head = new Node("n" + here.id: string, head)?;
}
writeln(count, " ", total.read());

var node = head.borrow();
while node != nil {
  on node do writeln(node!.label_, " on ", here.id, ", its text on ", node!.label_.locale.id);
  node = node!.next.borrow();
}

// A nil reference counts as lying where its variable does.
on Locales[1] {
  var none_: owned Node?;
  on Locales[2] do writeln(none_.locale.id);
}

var baton: sync int = 0;
coforall loc in Locales do on loc do baton.writeEF(baton.readFE() + 1);
writeln(baton.readFF());

proc costs() {
  var x = 5, hits: atomic int;
  const limit = 7;
  startCommDiagnostics();
  on Locales[2] {
    x += limit;
    hits.add(1);
  }
  stopCommDiagnostics();
  const counts = getCommDiagnostics();
  writeln(x, " ", (counts[0].execute_on, counts[2].get, counts[2].put, counts[2].amo, counts[1].get));
}
costs();

// Each task has the index of its own iteration.
var places: domain(locale);
for loc in Locales do places += loc;
var seen: [places] int;
sync [loc in places] begin on loc do seen[loc] = 100 + here.id;
writeln([loc in Locales] seen[loc]);

// A locale answers queries from anywhere.
writeln(Locales[2].hostname == here.hostname && here.hostname != "", " ", here.callStackSize > 0);
