// Assignment, initialization and swap move boxes, not elements, between any two distributions.
use BlockDist, CyclicDist, BlockCycDist, CommDiagnostics;

const Space = {1..60, 1..60};
var Plain: [Space] int = [(i, j) in Space] 100 * i + j;

proc messages(): int {
  stopCommDiagnostics();
  const total = + reduce [counts in getCommDiagnostics()] (counts.get + counts.put): int;
  resetCommDiagnostics();
  return total;
}

startCommDiagnostics();
var Blocks: [Space dmapped new blockDist(Space)] int = Plain;
var Cycles: [Space dmapped new cyclicDist((0, 0))] int = Blocks;
var Tiles: [Space dmapped new blockCycDist((1, 1), (16, 25))] int = Cycles;
var Back: [Space] int = Tiles;
writeln(messages() < Space.size / 4, " ", Back.equals(Plain));

Cycles[1..5 by 2, 7] = Tiles[40, 10..50 by -20];
writeln(Cycles[1..5, 7]);
Blocks[30..31, 30..31] <=> Tiles[1..17 by 16, 25..26];
writeln(Blocks[30..31, 30..31], "\n", Tiles[1..17 by 16, 25..26]);

on Locales[1] {
  startCommDiagnostics();
  var Near = Plain;
  Plain[2, ..] = Near[.., 3];
  on Locales[2] do Near[1, ..] = Plain[60, ..];
  writeln(messages() < 60, " ", Plain[2, 59], " ", Near[1, 2]);
}

on Locales[3] {
  Back[1, 1..2] <=> Back[2, 1..2];
  writeln(Back[1, 1..2], " ", Back[2, 1..2], " ", Back.localSubdomain().size, " ", Back.targetLocales());
}
