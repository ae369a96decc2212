// A task counts as running from when it begins, also while it waits.
var gate: sync bool, begun: atomic int;
writeln(here.runningTasks());
sync {
  for 1..3 do begin {
    begun.add(1);
    gate.readFF();
  }
  begun.waitFor(3);
  writeln(here.runningTasks() >= 4);
  gate.writeEF(true);
}
