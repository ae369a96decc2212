// Views, resizing, and the spellings of 1.30.
use BlockDist, CyclicDist, LayoutCS;

var grid: [1..2, 0..1] int = ((1, 2), (3, 4));
writeln(grid[2, true], " ", grid[.., 0], "; ", grid[1, ..].reindex(5..6)[6], "; ", reshape(grid, 1..4));

// Loops follow a negative stride, and output rises by index.
var backward: domain(1, stridable = true) = {1..5 by -2};
var counted: [backward] int = 1..3;
writeln(counted, "; ", counted.first, " ", counted.head(), " ", backward.stridable, " ", backward.alignedLow);

const blocks = new dmap(new Block(boundingBox = {1..4}));
const spread: domain(1) dmapped blocks = {1..4};
writeln(spread, " ", newCyclicArr({1..2}, real), " ", isRectangularDom(spread), " ", isDmap(spread.dist));

var columns: sparse subdomain(grid.domain) dmapped CS(compressRows = false) = ((1, 1), (2, 0));
writeln(columns.first);

enum side { left, right }
var bySide: [side] int;
bySide[side.right] = 7;
var small: domain(int(8)) = {1: int(8)..2};
small += 3;
small -= 1;
writeln(bySide, "; ", (small + 4).sorted());

class Box { var content: int; }
var slots = {0..0};
var boxes: [slots] owned Box = [new Box(0)];
manage slots.unsafeAssign({0..2}, checks = true) as resizer do
  for i in resizer.newIndices() do resizer.initialize(boxes, i, new Box(10 * i));
writeln(boxes);
slots = {0..3};
