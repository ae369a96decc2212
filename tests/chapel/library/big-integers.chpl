// Identities on seeded values of many sizes, which reach Karatsuba, recursive division and split conversion.
use BigInteger, Random, Map, IO;

var stream = new randomStream(uint, seed = 7);

// Runs of zeros and ones provoke the rare carries and corrections.
proc sample(words: int): bigint {
  var x: bigint;
  for 1..words {
    const kind = stream.next() % 4;
    x = (x << 32) + (if kind == 0 then 0 else if kind == 1 then 0xffffffff else stream.next() >> 32);
  }
  return if stream.next() % 2 == 0 then +x else -x;
}

const sizes = [1, 2, 3, 7, 45, 101, 260, 700];
var checked = 0;
for n in sizes do for m in sizes do for 1..3 {
  const a = sample(n), b = sample(m) | 1;
  assert((a + b) * (a - b) == a * a - b ** 2);
  assert(a * b % 1000003 == (a % 1000003) * (b % 1000003) % 1000003);
  var q, r, g, s, t: bigint;
  divRem(q, r, a, b, roundingMode.down);
  assert(q * b + r == a && r.cmpabs(b) < 0 && r.sgn() != -b.sgn());
  assert(a / b * b + a % b == a && a * b / b == a && (a * b - (a * b).sgn()) / b == a - a.sgn());
  assert((a & b) + (a | b) == a + b && (a ^ b) == (a | b) - (a & b) && (a << 77) >> 77 == a);
  assert((a: string): bigint == a);
  gcd(g, a, b, s, t);
  assert(g == a * s + b * t && a.isDivisible(g) && b.isDivisible(g));
  sqrtRem(q, r, b * b + 1);
  assert(q.cmpabs(b) == 0 && r == 1);
  q = a;
  subMul(q, b, 4000000000);
  addMul(q, q, -3);
  assert(q == (a - b * 4000000000) * -2);
  checked += 1;
}
writeln(checked, " pairs");

config const large: bigint = 0;
writeln(large + 1);

var x, y: bigint;
fac(x, 25);
fib(y, 100);
writeln(x, " ", y, " ", x: real, " ", x.sizeInBase(2), " ", -y >> 60, " ", (-y).getBit(200));
bin(x, 100, 50);
lucNum(y, 10);
writeln(x, " ", y);
writeln(removeFactor(y, 3: bigint ** 13 * 10, 3: bigint), " ", y);
nextPrime(x, 10: bigint ** 30);
powMod(y, 3: bigint, -1, x);
writeln(x, " ", y * 3 % x, " ", x.probablyPrime(30), " ", (3215031751: bigint).probablyPrime(1));
writeln(+ reduce [n in 1..60000] ((n: bigint).probablyPrime(1) == primality.isPrime), " primes");
writeln(root(x, -(7: bigint ** 45), 15), " ", x, " ", x.isPerfectPower(), " ", kronecker(-5, 21: bigint));
writeln(new bigint("-0xff"), " ", new bigint("zz", 36), " ", min(int): bigint: int, " ", max(uint): bigint + 1);
writeln((128: bigint).fitsInto(int(8)), " ", (3: bigint).cmp(3.5), " ", "%?|".format(x));

const A = [i in 1..30] i: bigint;
writeln(* reduce A, " ", + reduce (A * A), " ", (+ scan A)[30]);
var names: map(bigint, string);
names[2: bigint ** 70] = "found";
writeln(names[1: bigint << 70]);
openStringReader(" -123456789012345678901234567890 7").read(x, y);
writeln(x * y);

try { x = "12a": bigint; } catch error { writeln(error); }
try { invert(x, 6: bigint, 9: bigint); } catch error { writeln(error); }
