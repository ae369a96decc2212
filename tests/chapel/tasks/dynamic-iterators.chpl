// Each iteration is handed out once, and followers get the matching one.
use DynamicIters;
proc check(space) {
  var Visits: [space] atomic int;
  forall i in dynamic(space, chunkSize = 7, numTasks = 3) do Visits[i].add(1);
  forall i in guided(space, numTasks = 5) do Visits[i].add(10);
  forall i in adaptive(space, numTasks = 4) do Visits[i].add(100);
  for i in dynamic(space) do Visits[i].add(1000);
  writeln(Visits.size, " ", && reduce [v in Visits] v.read() == 1111);
}
check(1..1000); check(1..2); check(1..0); check({1..9, 0..20 by 5});
var A: [1..5] int;
forall (i, a) in zip(dynamic(10..50 by -10, 2), A) do a = i;
forall (a, i) in zip(A, guided(1..5)) do a += i;
writeln(A);
