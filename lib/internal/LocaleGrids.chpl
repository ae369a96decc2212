/* The target locales of a distribution. */
module LocaleGrids {
  /* Locales whose numbers are evenly spaced, in row-major order. It is plain data, so it travels with its domain. */
  record chpl_localeGrid {
    param rank: int;
    var sizes: rank*int;
    var first, step: int;

    proc init(param rank: int) do this.rank = rank;

    /* A list of locales is made into a grid that is as square as can be, with the longer sides first. */
    proc init(param rank: int, const ref targets: [] locale) {
      this.rank = rank;
      init this;
      __primitive("require locales");
      if targets.rank != 1 && targets.rank != rank then compilerError("the target locales must have rank 1, or that of the distribution");
      if targets.isEmpty() then halt("a distribution needs at least one target locale");
      if targets.rank == rank then sizes = targets.shape;
      else divide(targets.size);
      step = 1;
      for (target, at) in zip(targets, 0..) {
        if at == 0 then first = target.id;
        if at == 1 then step = target.id - first;
        if step == 0 || target.id != first + at * step then chpl_fail("not supported: target locales whose numbers are not evenly spaced");
      }
    }

    proc ref divide(in count: int) {
      for param d in 0..<rank do sizes(d) = 1;
      var factor = count;
      while count > 1 {
        while count % factor != 0 || !isPrime(factor) do factor -= 1;
        sizes(rank - 1) *= factor;
        count /= factor;
        for param d in 1..<rank by -1 do
          if sizes(d) > sizes(d - 1) then sizes(d) <=> sizes(d - 1);
      }
    }

    inline proc localeAt(cell): int {
      var order = 0;
      for param d in 0..<rank do order = order * sizes(d) + cell(d);
      return first + order * step;
    }

    /* Whether the locale is in the grid, and where. */
    proc cellOf(id: int) {
      var cell: rank*int, order = (id - first) / step;
      const isTarget = order * step == id - first && order >= 0 && order < chpl_volume(sizes);
      for param d in 0..<rank by -1 {
        cell(d) = order % sizes(d);
        order /= sizes(d);
      }
      return (isTarget, cell);
    }

    proc locales() {
      var ranges: rank*range;
      for param d in 0..<rank do ranges(d) = 0..<sizes(d);
      const all = for cell in {(...ranges)} do new locale(localeAt(chpl_asTuple(cell)));
      return all;
    }
  }

  private proc isPrime(n: int): bool {
    for divisor in 2..<n do
      if n % divisor == 0 then return false;
    return true;
  }
}
