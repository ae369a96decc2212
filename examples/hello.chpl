// A greeting, and then one from a task on each core.
// Try: --name=Ada
config const name = "world";

writeln("Hello, ", name, "!");

// A coforall starts a task for each iteration, so their order may vary.
coforall task in 1..here.maxTaskPar do
  writeln("Hello from task ", task, " of ", here.maxTaskPar);
