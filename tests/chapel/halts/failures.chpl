// These end the program with or without checks.
config const fault = "", zero = 0;
proc down(n: int): int do return if n < 0 then 0 else down(n + 1) * 3 + down(n + 2);
proc fail() throws do throw new Error("lost");
var once: single int, never: sync int, stop: atomic bool;
writeln("before");
select fault {
  when "task" do cobegin { while !stop.read() {} halt("in task ", 2); }
  when "uncaught" do try! fail();
  when "cast" do writeln("twelve": int);
  when "stack" do writeln(down(zero));
  when "memory" { var Huge: [1..2 ** 40 + zero] int; writeln(Huge[1]); }
  when "single" { once.writeEF(1); once.writeEF(2); }
  when "atomic" do atomic { never.readFE(); }
  when "tasks" do while true do begin never.readFE();
}
writeln("after");
