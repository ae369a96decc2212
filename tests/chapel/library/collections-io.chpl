use IO, List, Map, Set;

var numbers: list(int), ages: map(int, real), seen: set(int);
openStringReader("[1, 2] {7: 1.5} {3, 3}").read(numbers, ages, seen);
writeln(numbers, " ", ages, " ", seen);

const store = openMemFile();
store.writer(serializer = new binarySerializer(), locking = false).write(numbers, ages, seen);
var numbersAgain: list(int), agesAgain: map(int, real), seenAgain: set(int);
store.reader(deserializer = new binaryDeserializer(), locking = false).read(numbersAgain, agesAgain, seenAgain);
writeln(store.size, " ", numbersAgain == numbers, " ", agesAgain == ages, " ", seenAgain == seen);
