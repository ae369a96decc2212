// Quicksort with a task for each side of every partition, down to a few elements: measures tasks of uneven size.
use Time;

config const length = 1_000_000,
             smallest = 16;

proc quicksort(ref A: [] int, low: int, high: int) {
  if high - low < smallest {
    for i in low + 1..high {
      const value = A[i];
      var j = i;
      while j > low && A[j - 1] > value {
        A[j] = A[j - 1];
        j -= 1;
      }
      A[j] = value;
    }
    return;
  }
  const pivot = A[(low + high) / 2];
  var i = low, j = high;
  while i <= j {
    while A[i] < pivot do i += 1;
    while A[j] > pivot do j -= 1;
    if i <= j {
      A[i] <=> A[j];
      i += 1;
      j -= 1;
    }
  }
  cobegin {
    quicksort(A, low, j);
    quicksort(A, i, high);
  }
}

var A: [0..<length] int;
var state: uint = 1;
for a in A {
  state = state * 6364136223846793005 + 1442695040888963407;
  a = (state >> 33): int;
}
const before = + reduce A;

var timer: stopwatch;
timer.start();
quicksort(A, 0, length - 1);
timer.stop();

const validates = before == + reduce A && && reduce [i in 1..<length] A[i - 1] <= A[i];

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
if !validates then halt("the array is not sorted");
