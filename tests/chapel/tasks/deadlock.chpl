// When no task can run again, the program says where each one waits.
var left, right: sync int, full: sync bool = true;
writeln("before");
coforall i in 1..4 {
  if i <= 2 then right.writeEF(left.readFE());
  else if i == 3 then left.writeEF(right.readFE());
  else full.writeEF(false);
}
