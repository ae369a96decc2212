// Elements that own memory are made, moved and ended where they lie. Also replicands, and scans.
use BlockDist, CyclicDist, ReplicatedDist;

var D = {1..4} dmapped new cyclicDist(1);
var Names: [D] string = [i in D] i: string;
var Rows: [Names.domain] [1..2] int;
D = {3..7};
Names[7] = "seven";
var Copy = Names;
writeln(Copy, " ", Rows.size, " ", Rows[7].locale.id, " ", Copy[6].locale.id);

var R: [{1..2} dmapped new replicatedDist()] string = "first";
on Locales[2] do R = "third";
writeln(R, ",", R.replicand(Locales[1]), ",", R.replicand(Locales[2]));

const Line = blockDist.createArray(1..6, int, 1..6);
writeln(+ scan Line, " ", + reduce Line, " ", maxloc reduce zip(Line % 4, Line.domain));
var Grid = cyclicDist.createArray({1..2, 1..3}, int, 2);
writeln(* scan Grid);
