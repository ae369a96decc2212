/*
  A distribution of one's own, for work on the lower triangle of a matrix. Later rows have more work, so later locales
  get fewer of them. docs/distributions.md describes the methods.

    chplw run examples/own-distribution.chpl -- -nl 4
*/
config const n = 12;

/* Divides rows 0..<rows so that each locale has about the same area of the triangle. */
record triangleDist {
  var rows: int;

  proc firstRow(id: int): int do return ceil(rows * sqrt(id: real / numLocales)): int;

  proc chpl_ownerOf(idx): int {
    var id = 0;
    while id + 1 < numLocales && firstRow(id + 1) <= idx(0) do id += 1;
    return id;
  }

  proc chpl_ownedRanges(id: int, in ranges) {
    if id > 0 then ranges(0) = ranges(0)[firstRow(id)..];
    if id + 1 < numLocales then ranges(0) = ranges(0)[..<firstRow(id + 1)];
    return ranges;
  }

  proc targetLocales() do return Locales;
}

const Square = {0..<n, 0..<n} dmapped new triangleDist(n);
var Lower: [Square] int;
forall (i, j) in Square do
  if j <= i then Lower[i, j] = 1;

for loc in Locales {
  const part = Lower.localSubdomain(loc);
  writeln(loc, " has rows ", part.dim(0), " and ", + reduce Lower[part], " elements of the triangle");
}

const Gathered: [0..<n, 0..<n] int = Lower;
writeln("in all: ", + reduce Gathered);
