// One domain, distributed in three ways.
// A forall runs each iteration where its element lies.
// Try: -nl 6
use BlockDist, CyclicDist, BlockCycDist;

config const n = 12;

const Space = {1..n, 1..n};
const Blocks = Space dmapped new blockDist(Space),
      Cycles = Space dmapped new cyclicDist(Space.low),
      Tiles = Space dmapped new blockCycDist(Space.low, (3, 2));

var blocked: [Blocks] int;
var dealt: [Cycles] int;
var tiled: [Tiles] int;

forall owner in blocked do owner = here.id;
forall owner in dealt do owner = here.id;
forall owner in tiled do owner = here.id;

writeln("blockDist\n", blocked);
writeln("\ncyclicDist\n", dealt);
writeln("\nblockCycDist\n", tiled);
