// Tuples are taken apart, expanded and compared. A union holds one field at a time.
var mixed = (1, "two", (3.0, true));
var (a, _, (c, d)) = mixed;
mixed(1) += "!";
writeln(mixed, " ", a, " ", c, " ", d);
var x = 1, y = 2;
(x, y) = (y, x + y);
x <=> y;
var row: 3*int = (x, y, 7);
for item in row do item *= 2;
writeln(row + (1, 1, 1), -row, row < (6, 5, 0), row(y));
proc count(items...?n) param do return n;
proc total(items: int...) { var sum = 0; for item in items do sum += item; return sum; }
writeln(count((...mixed), 0), " ", total((...row)), " ", (5,));
proc cross((p, q): 2*int, (r, s)) do return p * s - q * r;
writeln(cross((1, 2), (3, 4)));
for param i in 0..<mixed.size do writeln(mixed(i).type: string);

union cell { var number: int; var text: string; }
var u: cell;
u.number = 4;
writeln(u);
u.text = "four" * 2;
var v = u;
u.number = 5;
writeln(u, v, v.text.size);
