// Reads the elements of a distributed array at random indices.
use BlockDist, CopyAggregation, Harness;

// The sizes are those of Chapel's own study of the bale index gather.
config const reads = 1_000_000 * numLocales,
             sourceSize = 10_000 * numLocales;

const Sources = blockDist.createDomain({0..<sourceSize}),
      Reads = blockDist.createDomain({0..<reads});
var Source: [Sources] int = [i in Sources] 3 * i + 1;
var Indices: [Reads] int = [i in Reads] scramble(i, sourceSize);
var Result: [Reads] int;

for timedPasses() {
  if useLibrary then
    forall i in Reads with (var aggregator = new SrcAggregator(int)) do aggregator.copy(Result[i], Source[Indices[i]]);
  else
    forall i in Reads do Result[i] = Source[Indices[i]];
}

report(&& reduce [i in Reads] Result[i] == 3 * Indices[i] + 1);
