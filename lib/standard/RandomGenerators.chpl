/*
  The generators behind `Random`. A generator has a `position`, `skipTo`, and `next`, which moves it on by one whatever
  type is drawn. So any part of a sequence can be made by any task.
*/
module RandomGenerators {
  /* The state after `steps` steps of `state * multiplier + increment`, in as many rounds as `steps` has bits. */
  private proc jump(in state: uint, in multiplier: uint, in increment: uint, in steps: uint): uint {
    while steps != 0 {
      if steps & 1 != 0 then state = state * multiplier + increment;
      increment *= multiplier + 1;
      multiplier *= multiplier;
      steps >>= 1;
    }
    return state;
  }

  private param pcgMultiplier: uint = 6364136223846793005;

  private inline proc incrementOf(sequence: int) do return (2 * sequence + 1): uint;

  private proc stateAt(seed: int, sequence: int, position: int): uint {
    return jump(seed: uint + incrementOf(sequence), pcgMultiplier, incrementOf(sequence), position: uint + 1);
  }

  // The output function XSH RR of O'Neill's PCG family.
  private inline proc outputOf(state: uint): uint(32) {
    return __primitive("compute", "rotr", ((state ^ (state >> 18)) >> 27): uint(32), (state >> 59): uint(32));
  }

  private proc lanesFor(type t) param {
    if !isNumericType(t) && !isBoolType(t) then
      compilerError("cannot generate random values of type '", t: string, "'");
    return if isBoolType(t) then 1 else (numBits(t) + 31) / 32;
  }

  /* One PCG sequence, or lane, for each 32 bits of `eltType`. Lane k has the sequence number k + 1. */
  record pcgGenerator {
    type eltType;
    var seed: int;
    var position: int;
    var states: lanesFor(eltType)*uint;

    proc init(type eltType, seed: int) {
      this.eltType = eltType;
      this.seed = seed;
      init this;
      skipTo(0);
    }

    proc ref skipTo(n: int) {
      position = n;
      for param lane in 0..<states.size do states(lane) = stateAt(seed, lane + 1, n);
    }

    inline proc word(param lane: int) do return outputOf(states(lane));
    inline proc twoWords(param lane: int) do return (word(lane): uint << 32) | word(lane + 1): uint;

    /* The number in [0, 1] that starts at the lane. */
    inline proc fraction(param bits: int, param lane: int) {
      if bits == 32 then return word(lane): real(32) * (2.0 ** -32): real(32);
      // Both halves convert exactly, so the sum is rounded once, as a conversion of the 64 bits would be.
      else return word(lane): real * 2.0 ** -32 + word(lane + 1): real * 2.0 ** -64;
    }

    /*
      A number in 0..most. A word that would favour small results is replaced by the word at the same position of
      a spare sequence, so that the lane itself moves by one step only.
    */
    inline proc wordUpTo(param lane: int, most: uint(32)): uint(32) {
      var drawn = word(lane);
      if most == max(uint(32)) then return drawn;
      const choices = most + 1;
      if drawn < choices {
        var spare = 101 + lane;
        while drawn < ~most % choices {
          drawn = outputOf(stateAt(seed, spare, position));
          spare += 4;
        }
      }
      return drawn % choices;
    }

    inline proc ref step(type t) {
      if lanesFor(t) > states.size then
        compilerError("a stream of '", eltType: string, "' has too few bits to generate a '", t: string, "'");
      for param lane in 0..<states.size do states(lane) = states(lane) * pcgMultiplier + incrementOf(lane + 1);
      position += 1;
    }

    inline proc ref next(type t): t {
      defer step(t);
      if isBoolType(t) then return word(0) >> 31 != 0;
      else if isComplexType(t) then return (fraction(numBits(t) / 2, 0), fraction(numBits(t) / 2, numBits(t) / 64)): t;
      else if isFloatType(t) then return fraction(numBits(t), 0): t;
      else if numBits(t) == 64 then return twoWords(0): t;
      else return (word(0) >> (32 - numBits(t))): t;
    }

    inline proc ref next(type t, low: t, high: t): t {
      if isBoolType(t) {
        compilerError("cannot generate a bool between bounds");
      } else if isComplexType(t) {
        const unit = next(t);
        return ((high.re - low.re) * unit.re + low.re, (high.im - low.im) * unit.im + low.im): t;
      } else if isFloatType(t) {
        type part = real(numBits(t));
        return ((high: part - low: part) * next(part) + low: part): t;
      } else {
        defer step(t);
        const most = high: uint - low: uint;
        if numBits(t) < 64 then return (low: uint + wordUpTo(0, most: uint(32))): t;
        // Upstream bounds each half on its own. That is not uniform for a span beyond 32 bits, but it is the sequence.
        const upper = if most >> 32 == 0 then 0: uint else wordUpTo(0, (most >> 32): uint(32)): uint;
        return (low: uint + (upper << 32) + wordUpTo(lanesFor(t) - 1, most: uint(32))): t;
      }
    }

    /* A number in `0..<count`. */
    inline proc ref below(count: int): int {
      type t = if states.size > 1 then int else uint(32);
      return next(t, 0, (count - 1): t): int;
    }
  }

  /* The generator of the NAS Parallel Benchmarks: multiplication by 5**13, modulo 2**46. */
  record npbGenerator {
    type eltType;
    var seed: int;
    var position: int;
    var state: uint = seed: uint;

    proc multiplier param do return 1220703125: uint;

    proc ref skipTo(n: int) {
      position = n;
      state = jump(seed: uint, multiplier, 0, n: uint * if isComplexType(eltType) then 2 else 1);
    }

    inline proc ref fraction(): real {
      state *= multiplier;
      return (state & ((1 << 46) - 1)): int * 2.0 ** -46;
    }

    inline proc ref next(type t): t {
      position += 1;
      const first = fraction();
      if isComplexType(t) then return (first, fraction()): t;
      else return first: t;
    }
  }

  /* The position, in each dimension of a box, of the item that a serial loop reaches after `order` others. */
  inline proc positionAt(extents, in order: int) {
    var position = extents;
    for param d in 1..<extents.size by -1 do (order, position(d)) = (order / extents(d), order % extents(d));
    position(0) = order;
    return position;
  }

  // Enough values that the cost of skipping to the first of them is slight.
  private param blockSize = 4096;

  /* The values that a generator gives for the indices of a domain. `bounds` is `none` or a pair. */
  pragma "promotes"
  record draws {
    type eltType;
    var start;
    var dom;
    var bounds;

    inline proc draw(ref generator): eltType {
      if bounds.type == nothing then return generator.next(eltType);
      else return generator.next(eltType, bounds(0), bounds(1));
    }

    proc chpl_stored() {
      var result: [dom] eltType;
      fill(result);
      return result;
    }

    proc fill(ref arr) {
      const extents = arr.chpl_extents(), size = arr.size;
      forall block in 0..<(size + blockSize - 1) / blockSize {
        const first = block * blockSize;
        var generator = start;
        generator.skipTo(start.position + first);
        for order in first..<min(first + blockSize, size) do
          arr.chpl_item(positionAt(extents, order)) = draw(generator);
      }
    }

    iter these() {
      var generator = start;
      for 1..dom.size do yield draw(generator);
    }

    iter these(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks(dom.chpl_extents(), tag = tag) do yield chunk;
    }

    iter these(param tag: iterKind, followThis) where tag == iterKind.follower {
      const extents = dom.chpl_extents();
      var generator = start;
      for position in chpl_boxItems(new chpl_positions(extents), followThis) {
        var order = position(0);
        for param d in 1..<extents.size do order = order * extents(d) + position(d);
        if generator.position != start.position + order then generator.skipTo(start.position + order);
        yield draw(generator);
      }
    }
  }

  /* Takes the generator's next values, one for each index of `dom`. */
  inline proc drawsFor(ref generator, type eltType, const ref dom, bounds) {
    if !dom.isRectangular() then compilerError("random values can be generated only for a rectangular domain");
    const start = generator;
    generator.skipTo(generator.position + dom.size);
    return new draws(eltType, start, {(...dom.dims())}, bounds);
  }

  inline proc checkedBounds(low, high) {
    if chpl_checks && (isReal(low) || isIntegral(low)) then
      if low > high then halt("Cannot generate random numbers within empty range: [", low, ", ", high, "]");
    return (low, high);
  }
}
