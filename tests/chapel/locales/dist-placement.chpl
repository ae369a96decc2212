// Each distribution runs an iteration where it stores that index's element, and says where that is.
use BlockDist, CyclicDist, BlockCycDist, PrivateDist, DimensionalDist2D, BlockDim, BlockCycDim;

proc show(name, D) {
  var A: [D] int;
  forall a in A do a = here.id;
  var count = 0;
  for loc in Locales do
    for part in A.localSubdomains(loc) do
      for i in part {
        assert(A[i] == loc.id && A[i].locale == loc && D.distribution.idxToLocale(i) == loc);
        count += 1;
      }
  forall i in D do assert(A.localAccess[i] == here.id);
  assert(count == D.size);
  writeln(name, ":\n", A);
}

const scrambled = [Locales[2], Locales[0], Locales[3]];
show("block", {0..9} dmapped new blockDist({2..7}, scrambled));
show("cyclic", {0..18 by -3} dmapped new cyclicDist(1));
show("block-cyclic", {-1..3, 1..7} dmapped new blockCycDist((1, 1), (2, 3)));
show("private", PrivateSpace);
show("dimensional", {1..4, 1..5} dmapped new dimensionalDist2D(reshape(Locales, 0..1, 0..1), new BlockDim(2, 1..4),
                                                                new BlockCyclicDim(2, 1, 2)));
