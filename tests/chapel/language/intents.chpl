// What a formal shares with its actual, and when.
var g = 1;
proc byIn(in x: int) { x += 1; return (x, g); }
proc byRef(ref x: int) { x += 1; return (x, g); }
proc byInout(inout x: int) { x += 1; return (x, g); }
proc byOut(out x: int) { x += 10; return (x, g); }
proc byConstRef(const ref x: int) { g += 1; return x; }
writeln(byIn(g)); writeln(byRef(g)); writeln(byInout(g)); writeln(byOut(g)); writeln(byConstRef(g));

var A = [1, 2, 3, 4, 5];
proc spoil(in X: [] int) { X = 0; }
proc double(inout X: [] int) { X *= 2; writeln(A); }
proc fill(out X: [0..1] int) { X[1] = 9; }
proc negate(ref X: [] int) { X = -X; }
spoil(A[1..2]);
double(A[2..3]);
fill(A[0..1]);
negate(A[3..]);
writeln(A);

proc make(out text: string, out number) { text = "made" * 2; number = 2.5; }
var text, number;
make(text, number);
writeln(text, " ", number);
proc last(X: [] int) do return X[X.domain.high];
writeln(last([i in 1..3] i * i), " ", last(A + 1));
