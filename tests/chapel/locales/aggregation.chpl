// Every item arrives once, in few messages, with or without a handler.
use Aggregation, CopyAggregation, BlockDist, CyclicDist, CommDiagnostics;

proc isQuiet(limit: int) {
  stopCommDiagnostics();
  const sent = + reduce [c in getCommDiagnostics()] c.get + c.put + c.amo + c.execute_on;
  resetCommDiagnostics();
  startCommDiagnostics();
  return sent < limit;
}

const n = 20000, Items = blockDist.createDomain({0..<n});
var Counts = cyclicDist.createArray({0..<10}, atomic int);
proc count(buffer: Buffer(int), loc: locale) do on loc do forall slot in buffer do Counts[slot].add(1);

startCommDiagnostics();
var plain = new Aggregator(int, bufferSize = 1000);
sync forall i in Items {
  const loc = Counts[i % 10].locale, buffer = plain.aggregate(i % 10, loc);
  if buffer != nil then begin {
    count(buffer!, loc);
    buffer!.done();
  }
}
forall (buffer, loc) in plain.flush() {
  count(buffer, loc);
  buffer.done();
}
writeln(Counts, " ", isQuiet(1000));

// The last copy's end flushes.
{
  var handled = new Aggregator(int, count, 700);
  forall i in Items with (in handled) do handled.aggregate(i % 5, Counts[i % 5].locale);
}
writeln(Counts, " ", isQuiet(1000));

// Items that own memory, a serial flush, and a buffer that is never given back.
var words = new Aggregator(string, 2);
on Locales[1] do
  for word in ["one", "two", "three"] {
    const buffer = words.aggregate(word + "!", Locales[2]);
    if buffer != nil then on Locales[2] do writeln(buffer!.getArray());
  }
for (buffer, loc) in words.flush() do writeln(buffer.size, " ", buffer[0], " ", buffer.locale.id, " ", loc.id);

var Source: [Items] int = Items, Scattered, Gathered: [Items] int;
isQuiet(0);
forall i in Items with (var agg = new DstAggregator(int)) do agg.copy(Scattered[i * 7 % n], Source[i]);
forall i in Items with (var agg = new SrcAggregator(int, 1000)) do agg.copy(Gathered[i], Scattered[i * 7 % n]);
writeln(isQuiet(1500), " ", Scattered[7], " ", Gathered.equals(Source));

var Names = blockDist.createArray({0..3}, string), names = newDstAggregator(string), numbers = newDstAggregator(int);
names.copy(Names[3], "last");
numbers.copy(Source[n - 1], -1);
names.flush();
numbers.flush();
writeln(Names[3], " ", Source[n - 1]);
