// Diffuses heat through a block-distributed plate whose edges stay cold.
use BlockDist, Harness, Math;

config const size = 400,
             steps = 1200;

const Plate = blockDist.createDomain({0..size, 0..size}),
      Inner = Plate.expand(-1);
var Now, Next: [Plate] real;

proc diffuse(const ref From, ref To) {
  forall (i, j) in Inner do To[i, j] = (From[i - 1, j] + From[i + 1, j] + From[i, j - 1] + From[i, j + 1]) / 4;
}

inline proc mode(i: int, j: int) do return sin(pi * i / size) * sin(pi * j / size);

for timedPasses() {
  forall (i, j) in Inner do Now[i, j] = mode(i, j);
  if useLibrary {
    Now.stencilPrefetch(corners = false, staticDomain = true);
    Next.stencilPrefetch(corners = false, staticDomain = true);
  }
  for 1..steps / 2 {
    diffuse(Now, Next);
    diffuse(Next, Now);
  }
  if useLibrary {
    Now.evictPrefetch();
    Next.evictPrefetch();
  }
}

// The lowest mode keeps its shape, and each step scales it by the same factor.
const decay = cos(pi / size) ** (steps / 2 * 2);
report((max reduce [(i, j) in Inner] abs(Now[i, j] - decay * mode(i, j))) < 1e-9);
