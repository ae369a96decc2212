/* Pseudorandom numbers, which are not fit for cryptography. A seed gives the same sequence as it does upstream. */
module Random {
  public use OldRandom;
  private use RandomGenerators;
  private import Time;

  private var seedsGiven: atomic int;

  /* An odd seed that differs from call to call, and from run to run. */
  proc chpl_freshSeed(): int {
    const now = (Time.timeSinceEpoch().totalSeconds() * 1e6): int;
    return (chpl_hash((now, seedsGiven.fetchAdd(1))) >> 1): int | 1;
  }

  private proc isPopulation(x) param do return isArray(x) || isDomain(x) || isRange(x);

  private inline proc positionOf(const ref x, order: int) do return positionAt(x.chpl_extents(), order);
  private inline proc itemOf(const ref x, order: int) do return x.chpl_item(positionOf(x, order));

  /* A sequence of numbers or bools, for one task at a time. Integers span their type, and reals lie in [0, 1]. */
  record randomStream {
    /* The type of the values. */
    type eltType;
    var chpl_generator: pcgGenerator(eltType);

    /* Without a seed, each stream has a different sequence. */
    proc init(type eltType, seed: int = chpl_freshSeed()) {
      this.eltType = eltType;
      this.chpl_generator = new pcgGenerator(eltType, seed);
    }

    /* The seed of the sequence. */
    proc seed: int do return chpl_generator.seed;

    /* The next value. */
    inline proc ref next(): eltType do return chpl_generator.next(eltType);

    /* The next value, which is between `min` and `max` or is one of them. */
    inline proc ref next(min: eltType, max: eltType): eltType {
      return chpl_generator.next(eltType, (...checkedBounds(min, max)));
    }

    /* The next values, one for each index of `d`, for a serial or a parallel loop. */
    pragma "keeps access"
    inline proc ref next(d: domain(?)) do return drawsFor(chpl_generator, eltType, d, none);

    pragma "keeps access"
    inline proc ref next(d: domain(?), min: eltType, max: eltType) {
      return drawsFor(chpl_generator, eltType, d, checkedBounds(min, max));
    }

    /* Makes value number `n`, from 0, the next one. */
    proc ref skipTo(n: integral) throws {
      if n < 0 then throw new IllegalArgumentError("cannot skip to a negative position: " + n: string);
      chpl_generator.skipTo(n: int);
    }

    /* Gives the elements the next values, in parallel. */
    proc ref fill(ref arr: []) do drawsFor(chpl_generator, eltType, arr.domain, none).fill(arr);

    proc ref fill(ref arr: [], min: eltType, max: eltType) {
      drawsFor(chpl_generator, eltType, arr.domain, checkedBounds(min, max)).fill(arr);
    }

    /* Puts the elements in a random order. */
    proc ref shuffle(ref arr: []) {
      for last in 0..<arr.size by -1 {
        const other = chpl_generator.below(last + 1);
        if other != last then arr.chpl_item(positionOf(arr, other)) <=> arr.chpl_item(positionOf(arr, last));
      }
    }

    /* An array of the items of an array, a domain or a range, in a random order. */
    proc ref permute(const ref x) where isPopulation(x) {
      var orders: [0..<x.size] int;
      for i in orders.domain {
        const other = chpl_generator.below(i + 1);
        orders[i] = orders[other];
        orders[other] = i;
      }
      const items = for order in orders do itemOf(x, order);
      if isArray(x) then return reshape(items, x.domain);
      else if isDomain(x) then return reshape(items, x);
      else return reshape(items, {x});
    }

    /* A random item of an array, a domain or a range. */
    proc ref choose(const ref x) where isPopulation(x) {
      if x.size == 0 then halt("cannot choose from an empty collection");
      return itemOf(x, chpl_generator.below(x.size));
    }

    /* An array from 0 of `n` random items of an array, a domain or a range. */
    proc ref sample(const ref x, n: int, withReplacement: bool = false) throws where isPopulation(x) {
      checkSample(x.size, n, withReplacement);
      var orders: [0..<n] int;
      if withReplacement {
        for order in orders do order = chpl_generator.below(x.size);
      } else if n < 63 && 2 << n <= x.size {
        for i in 0..<n do
          do orders[i] = chpl_generator.below(x.size); while orders[0..<i].count(orders[i]) > 0;
      } else {
        var everyOrder: [0..<x.size] int = 0..<x.size;
        shuffle(everyOrder);
        orders = everyOrder[0..<n];
      }
      const items = for order in orders do itemOf(x, order);
      return items;
    }

    /* The same, with a chance for each item that is in proportion to its weight. */
    proc ref sample(const ref x, n: int, const ref weights: [], withReplacement: bool = false) throws
        where isPopulation(x) {
      if weights.size != x.size then throw new IllegalArgumentError("there must be one weight for each item");
      if || reduce (weights < 0) then throw new IllegalArgumentError("a weight cannot be negative");
      checkSample(x.size - weights.count(0), n, withReplacement);
      var remaining: [0..<x.size] real = for weight in weights do weight: real;
      var orders: [0..<n] int;
      var count = 0;
      while count < n {
        const sums = + scan remaining;
        for 1..n - count {
          const order = firstReaching(sums, chpl_generator.fraction(if numBits(eltType) < 64 then 32 else 64, 0));
          chpl_generator.step(eltType);
          if remaining[order] == 0 then continue;
          if !withReplacement then remaining[order] = 0;
          orders[count] = order;
          count += 1;
        }
      }
      const items = for order in orders do itemOf(x, order);
      return items;
    }

    /* Writes the type and the seed. */
    proc serialize(writer, ref serializer) throws {
      writer.writeLiteral(chpl_text("randomStream(eltType = ", eltType: string, ", seed = ", seed, ")"));
    }
  }

  private proc checkSample(available: int, n: int, withReplacement: bool) throws {
    if available < 1 then throw new IllegalArgumentError("cannot sample from an empty collection");
    if n < 1 then throw new IllegalArgumentError("the size of a sample must be positive");
    if n > available && !withReplacement then
      throw new IllegalArgumentError("a sample without replacement cannot be larger than its source");
  }

  // The first index whose running sum is at least that share of the total.
  private proc firstReaching(const ref sums, share: real): int {
    var low = 0, high = sums.size - 1;
    while low < high {
      const middle = (low + high) / 2;
      if sums[middle] / sums.last < share then low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private proc streamFor(const ref x, seed: int) {
    return new randomStream(if isIntegralType(x.idxType) then x.idxType else int, seed);
  }

  /* Gives the elements random values, in parallel. */
  proc fillRandom(ref arr: [], seed: int = chpl_freshSeed()) {
    var stream = new randomStream(arr.eltType, seed);
    stream.fill(arr);
  }

  /* The same, with values from `min` through `max`. */
  proc fillRandom(ref arr: [], min: arr.eltType, max: arr.eltType, seed: int = chpl_freshSeed()) {
    var stream = new randomStream(arr.eltType, seed);
    stream.fill(arr, min, max);
  }

  /* These call the methods of the same names, on a new stream. */
  proc shuffle(ref arr: [], seed: int = chpl_freshSeed()) {
    var stream = streamFor(arr, seed);
    stream.shuffle(arr);
  }

  proc permute(const ref x, seed: int = chpl_freshSeed()) where isPopulation(x) {
    var stream = streamFor(x, seed);
    return stream.permute(x);
  }

  proc choose(const ref x, seed: int = chpl_freshSeed()) where isPopulation(x) {
    var stream = streamFor(x, seed);
    return stream.choose(x);
  }

  proc sample(const ref x, n: int, withReplacement: bool = false, seed: int = chpl_freshSeed()) throws
      where isPopulation(x) {
    var stream = streamFor(x, seed);
    return stream.sample(x, n, withReplacement);
  }

  proc sample(const ref x, n: int, const ref weights: [], withReplacement: bool = false,
              seed: int = chpl_freshSeed()) throws where isPopulation(x) {
    var stream = new randomStream(real, seed);
    return stream.sample(x, n, weights, withReplacement);
  }
}
