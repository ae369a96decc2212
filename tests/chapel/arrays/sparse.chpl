// Each layout keeps its arrays' values through single and bulk changes.
use CompressedSparseLayout;

var parent = {1..3, 1..4};

proc exercise(ref stored) {
  var values: [stored] int, words: [stored] string;
  values.IRV = -1;
  stored += (2, 3);
  values[2, 3] = 23;
  words[2, 3] = "kept" + "!";
  writeln(stored.bulkAdd([(3, 1), (1, 4), (2, 3), (3, 1), (2, 1)]), " ", stored.add((1, 4)));
  writeln(values[2, 3], " ", values[3, 1], " ", values[1, 1], " ", words[2, 3]);
  forall (i, j) in stored do values[i, j] = 10 * i + j;
  stored -= (2, 1);
  write(stored, values);
  const copy = values;
  writeln(copy.IRV, " ", + reduce copy, " ", stored.contains(2, 1));
}

var coo: sparse subdomain(parent);
var csr: sparse subdomain(parent) dmapped new csrLayout();
var csc: sparse subdomain(parent) dmapped new cscLayout();
exercise(coo);
exercise(csr);
exercise(csc);

parent = {0..5, 1..4};
csr += [(5, 2), (0, 1), (5, 1)];
csr += (4, 4);
var matrix: [csr] real = 0.5;
writeln(csr.parentDom, " ", csr.dimIter(1, 5), "; ", csc.rowsInCol(4), "; ", matrix.colsAndVals(4));

var dense: [parent] int;
dense[coo] = 1;
writeln(+ reduce dense, " ", dense[3, 1]);

var line: sparse subdomain({1..100}) = [i in 1..40] i * 37 % 100;
writeln(line.size, " ", line.first, " ", line.last);
matrix[1, 1] = 2.0;
