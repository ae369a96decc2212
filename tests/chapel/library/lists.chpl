use List;

var numbers: list(int);
numbers.pushBack(7);
ref head = numbers[0];
writeln(numbers.pushBack(1..1000));
head = 8;
writeln(numbers.first, " ", numbers.last, " ", numbers.size, " ", + reduce numbers);
forall n in numbers do n %= 3;
writeln(numbers.remove(0, count = 0), " ", numbers.count(2), " ", numbers.find(1));

var words = new list(["pear", "fig"]);
words.insert(1, "kiwi" * 2);
words.insert(0, words);
writeln(words);
writeln(words.popBack(), " ", words.getAndRemove(0), " ", words.replace(9, "x"), " ", words.contains("fig"));
var copy = words;
copy.sort();
writeln(copy, " ", copy == words, " ", copy.toArray().domain);
forall (word, i) in zip(words, 1..) do word = i: string;
writeln(words);

class Node { var id: int; }
var nodes: list(owned Node, parSafe = true);
forall i in 1..500 with (ref nodes) do nodes.pushBack(new Node(i));
writeln(+ reduce [node in nodes] node.id);

var old: list(real) = 1..3;
old.append(4);
writeln(old.pop(), " ", old.pop(0), " ", old, " ", sqrt(old * old));
