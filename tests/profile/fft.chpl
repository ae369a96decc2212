// A transform whose short butterflies run on a block distribution, and whose long ones run on a cyclic one.
use BlockDist, CyclicDist, Math;

config const logSize = 19;

const size = 1 << logSize, all = {0..<size};
const Blocked = blockDist.createDomain(all), Dealt = cyclicDist.createDomain(all);
var Zblk: [Blocked] complex, Zcyc: [Dealt] complex;

proc mirrored(i: int) {
  var result = 0;
  for bit in 0..<logSize do result = 2 * result + (i >> bit & 1);
  return result;
}

proc reverseBits(ref Z: [?D] complex) {
  const Shuffled = [i in D] Z[mirrored(i)]; // reversal
  Z = Shuffled;
}

proc butterflies(ref Z: [?D] complex, stages: range) {
  for stage in stages {
    const half = 1 << stage;
    forall i in D do
      if i & half == 0 {
        const even = Z[i], odd = exp(-1.0i * pi * (i & (half - 1)) / half) * Z[i + half];
        (Z[i], Z[i + half]) = (even + odd, even - odd);
      }
  }
}

const turn = log2(numLocales);
forall i in Blocked do Zblk[i] = exp(6.0i * pi * i / size);
reverseBits(Zblk);
butterflies(Zblk, 0..<turn);
forall (b, c) in zip(Zblk, Zcyc) do c = b; // copy out
butterflies(Zcyc, turn..<logSize);
forall (b, c) in zip(Zblk, Zcyc) do b = c; // copy back
writeln(abs(Zblk[3] - size) < 1e-6);
