use Heap, LinkedLists, List, Random, Sort, SortedMap, SortedSet;

// Seeded changes to a set and a map, checked against an array of flags.
var draws = new randomStream(int, 7);
var present: [0..<200] bool;
var numbers: sortedSet(int);
var names = new sortedMap(int, string, comparator = new reverseComparator());
for 1..4000 {
  const n = draws.next(0, 199);
  if draws.next(0, 1) == 0 {
    numbers.add(n);
    names[n] = n: string;
    present[n] = true;
  } else {
    assert(numbers.remove(n) == present[n]);
    if present[n] then assert(names.getAndRemove(n) == n: string);
    present[n] = false;
  }
}
const expected = for n in present.domain do if present[n] then n;
writeln(numbers.toArray().equals(expected), " ", names.size == expected.size);
writeln(&& reduce [(k, n) in zip(1..expected.size, numbers)] numbers.kth(k) == (true, n));
writeln(names.keysToArray()[0] == expected.last);

proc height(node): int do return if node == nil then 0 else 1 + max(height(node!.left), height(node!.right));
const ascending = new sortedSet(int, 1..4096);
writeln(height(ascending.chpl_tree.root) < 24);

var odd = new sortedSet(int, 1..9 by 2);
const small = new sortedSet(int, 1..4);
writeln(odd & small, odd | small, odd - small, odd ^ small);
writeln(odd.lowerBound(4), odd.upperBound(5), odd.predecessor(1), odd.successor(7), odd.successor(4));
odd ^= odd;
writeln(odd);

class Job { var cost: int; }
record byCost { proc key(job) do return job.cost; }
var jobs = new heap(owned Job, comparator = new byCost());
for cost in [4, 9, 1, 7] do jobs.push(new Job(cost));
writeln(jobs.top(), " ", jobs.pop(), " ", jobs.size);

var owners: sortedMap(string, owned Job);
owners.add("b", new Job(2));
owners.add("a", new Job(1));
owners.addOrReplace("b", new Job(3));
writeln(owners.getAndRemove("a"), " ", owners);

var values: [1..300] int;
fillRandom(values, 0, 50, 3);
var least = createHeap(values, comparator = new reverseComparator());
sort(values);
const drained = least.consume();
writeln(values.equals(drained), " ", least.size);

var words = makeList("b", "c");
words.prepend("a");
words.concat(words);
words.remove("c");
const copy = words;
writeln(words.pop_front(), " | ", words, " | ", copy.size, " ", copy.last(), " ", copy == words);
writef("%jt\n", makeList(1, 2));
