use Random, Search, Sort;

// A parallel fill, a parallel loop, skipping and drawing one by one all give one sequence.
var grid: [1..30, 1..40] real;
fillRandom(grid, 42);
var stream = new randomStream(real, 42);
var same = true;
for x in grid do same &&= x == stream.next();
stream.skipTo(0);
forall (x, y) in zip(grid, stream.next(grid.domain)) with (&& reduce same) do same &&= x == y;
stream.skipTo(41);
writeln(same, " ", stream.next() == grid[2, 2], " ", abs(+ reduce grid / grid.size - 0.5) < 0.05);

var dice: [1..600] int;
fillRandom(dice, 1, 6, seed = 7);
var rolls = new randomStream(int, 7);
const stored = rolls.next(dice.domain, 1, 6);
writeln(min reduce dice, " ", max reduce dice, " ", stored.equals(dice), " ", stored.domain);

var cards = [i in 1..20] i;
shuffle(cards, seed = 3);
writeln(isSorted(cards), " ", + reduce cards, " ", sorted(rolls.permute(1..9 by 2)));
writeln(sorted(rolls.sample(["x", "y", "z"], 3)), " ", rolls.choose(5..5), " ", sample(1..3, 4, [0, 2, 0], true));

// The first value of the NAS sequence from the seed 1 is 5**13 / 2**46.
writeln(createRandomStream(real, 1, algorithm = RNG.NPB).getNext() * 2.0 ** 46 == 5 ** 13);
writeln((new RandomStream(real, 42)).getNth(41) == grid[2, 2]);

sort(cards);
writeln(binarySearch(cards, 7), binarySearch(cards[1..20 by 2], 8), linearSearch(cards, 99));

// PCG's values for the seed 17, worked out apart from this library. The fifth replaces a rejected word.
var pinned = new randomStream(int, 17);
write(pinned.next(), " ");
write(pinned.next(1, 6));
for 1..3 do write(" ", pinned.next(0, 3_000_000_000));
writeln();
