// What the benchmarks share: the choice of distribution, repeatable noise and the report.
module Harness {
  use BlockCycDist, BlockDist, CyclicDist, StencilDist;

  /* Whether the arrays are spread over the locales. */
  config param distributed = false;

  /* How they are then spread: "block", "cyclic", "blockCyclic" or "stencil". */
  config param distribution = "block";

  /* The indices of `D`, with that distribution if `distributed` is set. */
  proc spread(D: domain(?)) {
    if !distributed then return D;
    else if distribution == "block" then return blockDist.createDomain(D);
    else if distribution == "cyclic" then return cyclicDist.createDomain(D);
    else if distribution == "blockCyclic" then return D dmapped new blockCycDist(D.low, D.low * 0 + 64);
    else if distribution == "stencil" then return stencilDist.createDomain(D);
    else compilerError("there is no distribution called '", distribution, "'");
  }

  /* A number in [0, 1) that looks random, and depends only on `seed`. */
  proc noise(seed: int): real {
    var bits = (seed: uint + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 31)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 29)) * 0x94d049bb133111eb;
    return (bits >> 11): real / (1 << 53);
  }

  /* The lowest `count` bits of `x`, in the opposite order. */
  proc reverseBits(x: int, count: int): int {
    var reversed = 0;
    for bit in 0..<count do reversed = (reversed << 1) | ((x >> bit) & 1);
    return reversed;
  }

  proc printRate(rate: real, unit: string) do writef("rate: %.6r %s\n", rate, unit);

  /* Halts unless the error is below the tolerance. */
  proc report(error: real, seconds: real, tolerance = 1e-8) {
    const validates = error < tolerance;
    writeln("validates: ", validates);
    writef("kernel time: %.6dr s\n", seconds);
    if !validates then halt("the error is ", error);
  }
}
