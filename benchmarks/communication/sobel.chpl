// Finds the edges in each of a series of block-distributed images.
use BlockDist, Harness;

config const size = 400,
             frames = 400;

const Pixels = blockDist.createDomain({0..<size, 0..<size}),
      Inner = Pixels.expand(-1);
var Image, Strength: [Pixels] int(32);

for timedPasses() {
  if useLibrary then Image.stencilPrefetch(staticDomain = true);
  for frame in 1..frames {
    forall (i, j) in Pixels do Image[i, j] = (frame * i + i * j): int(32);
    forall (i, j) in Inner {
      const across = Image[i - 1, j + 1] + 2 * Image[i, j + 1] + Image[i + 1, j + 1] -
                     Image[i - 1, j - 1] - 2 * Image[i, j - 1] - Image[i + 1, j - 1],
            down = Image[i + 1, j - 1] + 2 * Image[i + 1, j] + Image[i + 1, j + 1] -
                   Image[i - 1, j - 1] - 2 * Image[i - 1, j] - Image[i - 1, j + 1];
      Strength[i, j] = abs(across) + abs(down);
    }
  }
  if useLibrary then Image.evictPrefetch();
}

// The operator gives 8 times the slope, which is i across and frames + j down.
report(&& reduce [(i, j) in Inner] Strength[i, j] == 8 * (i + frames + j));
