// Conway's Life on a grid of bytes that is tiled with blinkers.
use Harness, Time;

config const order = 200,
             iterations = 10;

const Board = spread({0..order + 1, 0..order + 1}),
      Inside = Board.expand(-1);
var Now, Next: [Board] uint(8);

// Each whole tile of 5 by 5 has three cells in a line, which turns in each generation.
proc isAlive(i: int, j: int, generation: int): bool {
  const whole = order / 5 * 5, row = (i - 1) % 5, column = (j - 1) % 5;
  const (across, along) = if generation % 2 == 0 then (row, column) else (column, row);
  return i <= whole && j <= whole && across == 2 && abs(along - 2) <= 1;
}

forall (i, j) in Inside do Now[i, j] = isAlive(i, j, 0);

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall (i, j) in Inside {
    const neighbours = Now[i - 1, j - 1] + Now[i - 1, j] + Now[i - 1, j + 1] + Now[i, j - 1] +
                       Now[i, j + 1] + Now[i + 1, j - 1] + Now[i + 1, j] + Now[i + 1, j + 1];
    Next[i, j] = neighbours == 3 || (neighbours == 2 && Now[i, j] == 1);
  }
  Now <=> Next;
}
timer.stop();

const mistakes = + reduce [(i, j) in Inside] ((Now[i, j] == 1) != isAlive(i, j, iterations + 1));
report(mistakes, timer.elapsed());
