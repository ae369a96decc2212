// Does what --what names, mostly on the last locale.
use CommDiagnostics, IO, Time;

config const what = "greet";
const last = Locales[numLocales - 1];
var counter: atomic int;

class Leaked {}

// Keeps messages of every kind on their way between all the locales.
proc chatter() {
  for loc in Locales do begin on loc {
    while true {
      counter.add(1);
      on Locales[(here.id + 1) % numLocales] do counter.add(1);
    }
  }
  while counter.read() < 50 do sleep(0.001);
}

select what {
  when "greet" do for loc in Locales do on loc do writeln(here.id, " of ", numLocales);
  when "talk" {
    // The locales pass the turn through memory alone, so only causality orders their lines.
    var turn: atomic int;
    coforall loc in Locales do on loc {
      for round in 0..<20 {
        const own = round * numLocales + here.id;
        turn.waitFor(own);
        writeln(own);
        turn.add(1);
      }
    }
    on last do writeln("ab" * 50_000);

    startCommDiagnostics();
    on last do for 1..7 do counter.add(1);
    stopCommDiagnostics();
    on last do counter.add(1);
    writeln(getCommDiagnostics()[last.id].amo);
    resetCommDiagnostics();
    writeln(getCommDiagnostics()[last.id].amo);
  }
  when "halt" {
    chatter();
    on Locales[1] {
      const writer = open("left-open.txt", ioMode.cw).writer(locking = false);
      writer.write("kept");
      on last {
        writeln("before");
        halt("enough");
      }
    }
  }
  when "exit" {
    begin readLine();
    on last do exit(7);
  }
  when "leak" do on last do new unmanaged Leaked();
  when "free" {
    // Each locale frees objects of another, which go back to that one's heap.
    var objects: [0..<numLocales, 1..100] unmanaged Leaked?;
    coforall loc in Locales do on loc do for i in 1..100 do objects[here.id, i] = new unmanaged Leaked();
    coforall loc in Locales do on loc do for i in 1..100 do delete objects[(here.id + 1) % numLocales, i];
    for loc in Locales do on loc {
      var agreeing: atomic int;
      forall 1..100 do if here.id == loc.id then agreeing.add(1);
      writeln(here.maxTaskPar, " ", agreeing.read());
    }
  }
  when "boxes" {
    // The runs are long enough for a direct copy, and more than one call of the system takes.
    const rows = 0..<1500, columns = 0..<700, part = 100..<500;
    var Near: [rows, columns] int = [(i, j) in {rows, columns}] 1000 * i + j;
    on last {
      var Far: [rows, part] int = Near[.., part];
      Far += 1;
      Near[.., part] = Far;
      var Row: [columns] int = Near[7, ..];
      Near[0, ..] = Row;
    }
    writeln(&& reduce [(i, j) in Near.domain] Near[i, j] == 1000 * (if i == 0 then 7 else i) + j + part.contains(j): int);
  }
  when "wait" {
    writeln("waiting");
    var never: sync int;
    never.readFE();
  }
}
