use Sequences, PartialApplication;

const triangle = sequenceOf(for i in 1..3 do sequenceOf(for j in 1..i do 10 * i + j));
writeln(reverse(triangle, (0, 1)), " ", rankOf(triangle), " ", rankOf("text"));
writeln(reshape(["a", "b", "c", "d"], triangle, fill = "-"));
writeln(concat(triangle, 1..2), concat("x", "y"), concat([0.5], 1..2));
writeln(spread(triangle[1], 2), spread("s", 2), reverse(1..0));

var block: [0..1, 0..2, 0..1] int;
for (i, j, k) in block.domain do block[i, j, k] = 100 * i + 10 * j + k;
const turned = transpose(block, (2, 0, 1));
writeln(&& reduce (for (i, j, k) in block.domain do turned[k][i][j] == block[i, j, k]));
writeln(reshape(block, {1..2, 1..6})[2, 1], reshape(block, 1..2));

var taken = 0;
for item in fill(1..2, 7) {
  write(item);
  taken += 1;
  if taken == 4 then break;
}
writeln(" ", tail(1..3).prev, after(1..3, 0).removePrev().sequence, head(1..0).isTail);

proc joined(between: string, a: string, b: string) do return "(" + a + between + b + ")";
writeln(orderedScan(partial(joined, "-"), ["a", "b", "c"]), orderedReduce("/", [64.0, 4.0, 2.0]));
var captured = "before";
const late = partial(joined, unbound, captured);
captured = "after";
writeln(late(":", captured));

class trail : ReduceScanOp {
  type eltType;
  var text: string;
  proc accumulate(x) { text += x: string; }
  proc generate() do return text;
}
writeln(orderedReduce(trail, 1..12), orderedScan(trail, 1..2));
writeln(transpose(triangle));
