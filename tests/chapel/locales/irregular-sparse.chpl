// Sparse subdomains of distributed domains: where indices lie, each layout, and what adding many of them costs.
use BlockDist, CommDiagnostics, CompressedSparseLayout, CyclicDist;

proc counts(const ref d) do return [target in Locales] d.localSubdomain(target).size;

// Each of the four locales has a quarter of the square.
proc exercise(type layout) {
  const square = {1..4, 1..4} dmapped new blockDist({1..4, 1..4}, sparseLayoutType = layout);
  var cells: sparse subdomain(square);
  var values: [cells] int;
  cells += (1, 4);
  values[1, 4] = 7;
  const added = cells.bulkAdd([(4, 4), (1, 1), (1, 2), (1, 4), (3, 1), (2, 1), (1, 1)]);
  forall (cell, value) in zip(cells, values) do value += 10 * here.id + cell(1);
  writeln(added, " ", counts(cells), " ", + reduce values, " ", values[2, 2], " ", values[3, 1].locale.id);
  write(values);
  writeln(for value in + scan values do value);
  cells -= (1, 2);
  values.IRV = -1;
  on Locales[3] {
    cells += (3, 3);
    writeln(values[3, 3], " ", values[3, 4], " ", cells.size, " ", cells.contains(1, 2), " ", cells.parentDom);
  }
  if layout == cscLayout(true) then writeln(cells.rowsInCol(1));
  else writeln(cells.colsInRow(1), ": ", values.colsAndVals(3));
}

exercise(csrLayout(true));
exercise(cscLayout(true));

var line = cyclicDist.createDomain(0..7);
var some: sparse subdomain(line);
var names: [some] string, dense: [line] int;
{
  var buffer = some.createIndexBuffer(size = 2);
  for i in (6, 1, 3) do buffer.add(i);
}
forall i in some do (names[i], dense[i]) = (i: string + "@" + here.id: string, i);
dense[some] += 10;
writeln(some, " ", names, " ", dense);

// The parent grows, and the indices come from where they lie.
line = {0..11};
const extra = blockDist.createArray(0..2, int, [11, 3, 8]);
writeln(some.bulkAdd(extra), " ", counts(some));
const before = some;
some = (3, 9);
writeln(before, " ", some);

const wide = blockDist.createDomain(0..<4000);
var many: sparse subdomain(wide);
const indices = [i in 0..<2000] 2 * i;
startCommDiagnostics();
many += indices;
var halves: [many] int;
forall (i, half) in zip(many, halves) do half = i / 2;
forall i in many do halves[i] += halves[i + 1];
stopCommDiagnostics();
writeln(+ reduce halves, " ", && reduce [cost in getCommDiagnostics()] cost.get + cost.put + cost.execute_on < 200);
