/* The target locales of a distribution. */
module LocaleGrids {
  /*
    Locales in row-major order. It is plain data, so it travels with its domain. If their numbers are not evenly spaced,
    they are in a list that lasts as long as the program.
  */
  record chpl_localeGrid {
    param rank: int;
    var sizes: rank*int;
    var first, step: int;
    /* The address of that list on locale 0, or 0. */
    var list: int;

    proc init(param rank: int) do this.rank = rank;

    /* A list of locales is made into a grid that is as square as can be, with the longer sides first. */
    proc init(param rank: int, const ref targets: [] locale) {
      this.rank = rank;
      init this;
      if targets.rank != 1 && targets.rank != rank && rank != 1 then
        compilerError("the target locales must have rank 1, or that of the distribution");
      if targets.isEmpty() then halt("a distribution needs at least one target locale");
      if targets.rank == rank then sizes = targets.shape;
      else divide(targets.size);
      const ids = chpl_allocate(targets.size * 8);
      var count = 0, isEven = true;
      step = 1;
      for target in targets {
        word(ids, count) = target.globalId;
        if count == 0 then first = target.globalId;
        if count == 1 then step = target.globalId - first;
        if step == 0 || target.globalId != first + count * step then isEven = false;
        count += 1;
      }
      if !isEven then list = listOf(ids, count);
      chpl_release(ids);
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
      return if list == 0 then first + order * step else listed(list, totalLocales + order);
    }

    /* Whether the locale is in the grid, and where. */
    proc cellOf(id: int) {
      var cell: rank*int, order = if list == 0 then (id - first) / step else listed(list, id);
      const isTarget = (list != 0 || order * step == id - first) && order >= 0 && order < chpl_volume(sizes);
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

  private inline proc word(words: address, i: int) ref do return __primitive("at", int, words, i);

  // A list has two words for each locale of the program: first the place of each in the grid, or -1; then the locales
  // in the grid's order. After them come its address on locale 0, and the next list that this locale has.
  private inline proc nameOf(list: int) ref do return word(list: address, 2 * totalLocales);
  private inline proc nextOf(list: int) ref do return word(list: address, 2 * totalLocales + 1);
  private inline proc listBytes do return (2 * totalLocales + 2) * 8;

  private record listChain {
    var first: int;
    var guard: chpl_spinLock;

    proc deinit() {
      while first != 0 {
        const list = first;
        first = nextOf(list);
        chpl_releaseHere(list: address);
      }
    }

    proc ref push(list: int) {
      nextOf(list) = first;
      __primitive("atomic", "store", first, list);
    }
  }

  private var lists: listChain;

  /* Equal lists are one, so equal grids have equal bytes. */
  private proc listOf(ids: address, count: int): int {
    var name = 0;
    for chpl_atHomeOf(new locale(0)) {
      const made = chpl_allocateZeroed(listBytes);
      __primitive("fill bytes", made, 255, 2 * totalLocales * 8);
      for order in 0..<count {
        const id = word(ids, order);
        if word(made, id) != -1 then halt("the target locales of a distribution must not have duplicates");
        word(made, id) = order;
        word(made, totalLocales + order) = id;
      }
      lists.guard.lock();
      var list = lists.first;
      while list != 0 && !areEqual(list: address, made) do list = nextOf(list);
      if list == 0 {
        list = made: int;
        nameOf(list) = list;
        lists.push(list);
      } else {
        chpl_release(made);
      }
      lists.guard.unlock();
      name = list;
    }
    return name;
  }

  private proc areEqual(a: address, b: address): bool {
    for i in 0..<totalLocales do
      if word(a, i) != word(b, i) then return false;
    return true;
  }

  /* A word of a list. A locale fetches the list when it first needs it. */
  pragma "never inline"
  pragma "lookup"
  private proc listed(name: int, i: int): int {
    var list = __primitive("atomic", "load", lists.first);
    while list != 0 && nameOf(list) != name do list = nextOf(list);
    if list == 0 {
      list = chpl_allocate(listBytes): int;
      __primitive("copy bytes", list: address, chpl_atLocale(name: address, 0), listBytes);
      lists.guard.lock();
      lists.push(list);
      lists.guard.unlock();
    }
    return word(list: address, i);
  }
}
