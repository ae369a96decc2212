// A sieve of tasks: each keeps one prime, and passes on what it does not divide.
// Try: --limit=5000
config const limit = 200;

// A sync variable is full or empty. Writing waits until it is empty, and reading until it is full.
class Channel {
  var next: sync int;
}

proc sieve(input: shared Channel, stage: int) {
  const prime = input.next.readFE();
  if prime == 0 then return;
  writef("%5i%s", prime, if stage % 10 == 0 then "\n" else "");

  const output = new shared Channel();
  begin with (in output) sieve(output, stage + 1);
  do {
    const n = input.next.readFE();
    if n == 0 || n % prime != 0 then output.next.writeEF(n);
  } while n != 0;
}

sync {
  const numbers = new shared Channel();
  begin with (in numbers) sieve(numbers, 1);
  for n in 2..limit do numbers.next.writeEF(n);
  numbers.next.writeEF(0);
}
writeln();
