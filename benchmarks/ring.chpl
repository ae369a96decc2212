// Passes a token round a ring of tasks: measures a hand-over through a sync variable.
use Time;

config const tasks = 503,
             laps = 1000;

var mailbox: [0..<tasks] sync int;

var timer: stopwatch;
timer.start();
mailbox[0].writeEF(0);
coforall own in 0..<tasks do
  for 1..laps do mailbox[(own + 1) % tasks].writeEF(mailbox[own].readFE() + 1);
timer.stop();

const validates = mailbox[0].readFE() == tasks * laps;

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
writeln("operations: ", tasks * laps);
if !validates then halt("the token was lost");
