// Associative domains under hashedDist: where indices lie, what reaching them costs, and the algebra of sets.
use CommDiagnostics, HashedDist;

record byLength {
  proc this(word: string, targets: [] locale) do return word.size % targets.size;
}

class ByDigit {
  const divisor: int;
  proc this(i: int, targets: [] locale) do return i / divisor % targets.size;
}

proc counts(const ref d) do return [target in Locales] d.localSubdomain(target).size;

// Locales 1 and 2 are the targets: words of even length go to the first.
var words: domain(string) dmapped new hashedDist(string, new byLength(), Locales[1..2]);
var places: [words] int, notes: [words] string, rows: [words] [1..2] int;
words += ["a", "bb", "ccc", "dddd", "bb"];
on Locales[2] do words += "eeeee";
writeln(words.size, " ", counts(words), " ", [target in words.targetLocales()] target.id);

forall (word, place, note) in zip(words, places, notes) do (place, note) = (here.id, word + "!");
forall word in words do rows[word] = word.size;
for word in words.sorted() do writeln(notes[word], " ", places[word], " ", notes[word].locale.id, " ", rows[word]);

words -= "a";
const copy = notes, kept = words;
words = {"ccc", "ff"};
writeln(notes["ccc"], " [", notes["ff"], "] ", words.contains("bb"), " ", kept.contains("bb"), " ", counts(kept));
writeln((words | kept).sorted(), "; ", (words & kept).sorted(), "; ", (kept - words).sorted(), "; ", words == kept);

// 0..9 go to locale 0, 10..19 to locale 1 and 20..29 to locale 2.
var numbers: domain(int) dmapped new hashedDist(int, new ByDigit(10));
var squares: [numbers] int;
forall i in 0..29 with (ref numbers) do numbers += i;
forall i in numbers do squares[i] = i * i;
writeln(+ reduce squares, " ", max reduce numbers, " ", + reduce [i in numbers] here.id);

const sums = + scan numbers;
var total = 0, agrees = true;
for i in numbers {
  total += i;
  agrees &&= sums[i] == total && sums[i].locale.id == i / 10;
}
writeln(agrees);

// The same indices under another mapper are assigned by index.
var others: domain(int) dmapped new hashedDist(int);
var twins: [others] int;
others = numbers;
twins = squares;
writeln(others == numbers, " ", && reduce [i in others] twins[i] == i * i, " ", + reduce counts(others));

on Locales[1] {
  const own = others.localSubdomain();
  startCommDiagnosticsHere();
  var found = 0;
  for i in own do found += (others.contains(i) && twins.localAccess(i) == i * i): int;
  stopCommDiagnosticsHere();
  const cost = getCommDiagnosticsHere();
  writeln(found == own.size, " ", cost.get + cost.put + cost.execute_on);
}

// The same holds for a procedure's own variables, whatever else the loop does.
proc countLocally() {
  var keys: domain(int) dmapped new hashedDist(int);
  keys += 1..20;
  var hits: [keys] atomic int;
  forall key in keys do local { hits[key].add(keys.contains(key): int); }
  return + reduce hits.read();
}

writeln(countLocally());

numbers.clear();
writeln(numbers.size, " ", squares.size, " ", numbers);
