/*
  Where a box of a distributed array's elements lies on one locale, and the test of whether an index is in it.
  src/passes/comm/local-proofs.ts solves that test for a whole nest, so it has no branches.
*/
module ElementPlaces {
  /* Stands for the distance to a bound that no index of the array can pass. */
  private param beyond = 1 << 40;

  /* A box of coordinates, in row-major order. Its addresses are those of the locale that has it. */
  record chpl_place {
    var box;
    var origin: int;
    var steps: box.rank*int;
    /* It covers the coordinates from `low` to `low + span`. A span of -1 takes in every one. */
    var low, span: box.rank*int;

    /* As in a plain array, an index of stride one is its own coordinate. Any other has its position. */
    inline proc coordinatesOf(idx) do return if box.isUnit then idx else box.positionOf(idx);

    inline proc element(type eltType, idx) ref {
      return __primitive("element", eltType, origin: address,
                         (...__primitive("map indices", "term", 2 * box.rank, coordinatesOf(idx), steps)));
    }

    /* Whether it has the element. The answer holds only for an index of the array. */
    inline proc covers(idx): bool {
      const coordinates = coordinatesOf(idx);
      var result = true;
      for param d in 0..<box.rank {
        result &= (coordinates(d) - low(d)): uint <= span(d): uint;
        if !box.isUnit then result &= coordinates(d) * box.strides(d) == idx(d) - box.first(d);
      }
      return result;
    }

    /* Lays the box out from `data` on, with elements of that size. */
    proc ref layOut(data: int, size: int) {
      var count = 1;
      origin = data;
      for param d in 0..<box.rank by -1 {
        steps(d) = count;
        if box.isUnit then origin -= count * size * box.first(d);
        count *= box.sizes(d);
      }
    }

    /*
      Makes it cover `part`, which is its box or lies in that. A side beyond which the array has no index is left open.
      So a loop passes its test even if it reads `A[P[i]]`, or `A[i - 1]` under a condition.
    */
    proc ref cover(const ref part, const ref whole) {
      for param d in 0..<box.rank {
        const step = part.stride(d), first = part.first(d), last = part.last(d);
        const least = min(whole.first(d), whole.last(d)), most = max(whole.first(d), whole.last(d));
        const opensBefore = if step > 0 then first - step < least else first - step > most;
        const opensAfter = if step > 0 then last + step > most else last + step < least;
        low(d) = if box.isUnit then first else (first - box.first(d)) / box.strides(d);
        span(d) = part.sizes(d) - 1;
        if part.volume == 0 {
          (low(d), span(d)) = (if box.isUnit then least - beyond else -beyond, 0);
        } else if opensBefore && opensAfter {
          span(d) = -1;
        } else if opensBefore || opensAfter {
          span(d) += beyond;
          if opensBefore then low(d) -= beyond;
        }
      }
    }
  }

  private inline proc term(param i: int, coordinates, const ref steps): int {
    if i % 2 == 0 then return coordinates(i / 2);
    else if i / 2 == steps.size - 1 then return 1;
    else return steps(i / 2);
  }
}
