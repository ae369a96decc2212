// Fewer indices than locales, none at all, unsigned indices, records, and strided views of class elements.
use BlockDist, BlockCycDist, CyclicDist, StencilDist;

var D = blockDist.createDomain(1..0);
var A: [D] real;
writeln(+ reduce A, " ", (+ scan A).size);
D = {1..2};
A = [1.5, 2.5];
writeln(+ scan A);

var U = blockDist.createArray({0: uint..5: uint}, uint);
forall i in U.domain do U[i] = i;
writeln(U[1.. by 2], " ", U.localSubdomain(Locales[1]));

var E = {1..9 by 2} dmapped new blockCycDist(0, 3);
var Words: [E] string = [i in E] i: string;
E = {5..13 by 2};
writeln(Words, "|");

record point { var x: int, y: real; }
var Points: [cyclicDist.createDomain(1..3)] point = [new point(1, 0.5), new point(2, 1.5), new point(3, 2.5)];
const Near: [0..2] point = Points[1..3 by -1];
writeln(Near);

class Cell { var n: int; }
var Cells = [i in 1..4] new Cell(i);
writeln(Cells[2.. by 2]);

var S = stencilDist.createDomain({1..2}, fluff = (1,));
var Halo: [S] string = "x";
S = {1..3};
Halo[3] = "z";
Halo.updateFluff();
writeln(Halo[2], Halo[3]);
