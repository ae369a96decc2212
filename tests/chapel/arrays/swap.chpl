// Arrays that are swapped keep their own domains, whether they exchange their storage or their elements.
var D = {1..3};
var A: [D] int = [1, 2, 3], B: [1..3] int = [4, 5, 6], Shifted: [0..2] int = [7, 8, 9];
A <=> B;
writeln(A, " | ", B);
A <=> A;
A <=> Shifted;
writeln(A, " | ", Shifted, " | ", A[1], " ", Shifted[0]);
D = {0..4};
writeln(A, " | ", B);

var P, Q: [1..2, 0..4 by 2] real;
P[2, 4] = 1;
for 1..3 do P <=> Q;
writeln(P[2, 4], " ", Q[2, 4]);

var Words = ["a", "b"], Others = ["c", "d"];
Words <=> Others;
writeln(Words, " | ", Others);

var Rows: [1..2][1..2] int;
Rows[1] = 5;
Rows[1] <=> Rows[2];
writeln(Rows);
