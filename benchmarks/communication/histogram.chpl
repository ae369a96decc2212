// Counts random keys in a cyclic table of atomics.
use Aggregation, BlockDist, CyclicDist, Harness;

// The table has the size that Chapel's own study of the bale histogram gives it.
config const updates = 1_000_000 * numLocales,
             tableSize = 1000 * numLocales;

const Updates = blockDist.createDomain({0..<updates});
const Keys: [Updates] int = [i in Updates] scramble(i, tableSize);
var Table = cyclicDist.createArray({0..<tableSize}, atomic int);

proc count(buffer: Buffer(int), loc: locale) {
  on loc do for key in buffer do Table.localAccess[key].add(1);
}

for timedPasses() {
  if useLibrary {
    const aggregator = new Aggregator(int, count);
    forall key in Keys {
      const owner = Table.domain.distribution.idxToLocale(key);
      if owner == here then Table.localAccess[key].add(1);
      else aggregator.aggregate(key, owner);
    }
    aggregator.flush();
  } else {
    forall key in Keys do Table[key].add(1);
  }
}

var Expected: [0..<tableSize] int;
for i in 0..<updates do Expected[scramble(i, tableSize)] += passes;
const Spread: [Table.domain] int = Expected;
report(&& reduce [(counter, wanted) in zip(Table, Spread)] counter.read() == wanted);
