// Each check halts at the user's line, after what was already written.
config const fault = "", zero = 0;
class Box { var n: int; }
var A: [1..3] int, Longer: [1..5] int, box: owned Box?;
writeln("before");
select fault {
  when "index" do A[zero] = 1;
  when "slice" do A[zero..2] = 1;
  when "nil" do writeln(box!.n);
  when "division" do writeln(1 / zero);
  when "shift" do writeln(1 << (64 + zero));
  when "zip" do forall (a, b) in zip(A, Longer) do a = b;
  when "narrowing" do writeln((300 + zero).safeCast(int(8)));
}
writeln("after");
