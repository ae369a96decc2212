// For programs that run one task on each locale, from start to end: signals between those tasks, and collectives.
module Spmd {
  use BlockDist;

  /* An array over this has one element on each locale. */
  const PerLocale = blockDist.createDomain(0..<numLocales);

  /* A matrix of `width` columns, whose row `id` lies on that locale. */
  proc rowPerLocale(width: int) {
    const Indices = {0..<numLocales, 0..<width};
    return Indices dmapped new blockDist(Indices, reshape(Locales, {0..<numLocales, 0..0}));
  }

  /* An array of `atomic int` over this is a set of semaphores, one for each receiver and sender. */
  const LocalePairs = rowPerLocale(numLocales);

  /* Lets one `wait` of locale `to` return. That locale then sees all that this one has written. */
  proc post(ref Signals: [] atomic int, to: int) do Signals[to, here.id].add(1);

  /* Takes one signal of locale `from`, and waits for it if need be. */
  proc wait(ref Signals: [] atomic int, from: int) {
    ref pending = Signals[here.id, from];
    while pending.read() == 0 do currentTask.yieldExecution();
    pending.sub(1);
  }

  /* Part `id` of `0..<size`, cut in `parts` blocks that differ by at most one index. Later parts are empty. */
  proc blockOf(size: int, id = here.id, parts = numLocales) {
    return size * min(id, parts) / parts..<size * min(id + 1, parts) / parts;
  }

  private var Arrivals: [LocalePairs] atomic int;

  /* Returns when every locale of the team has called it: a dissemination barrier. */
  proc barrier(team: range(?) = 0..<numLocales) {
    const place = team.indexOrder(here.id);
    var distance = 1;
    while distance < team.size {
      post(Arrivals, team.orderToIndex((place + distance) % team.size));
      wait(Arrivals, team.orderToIndex(mod(place - distance, team.size)));
      distance *= 2;
    }
  }

  enum reduction { sum, minimum, maximum }

  proc reduction.of(a: real, b: real) {
    return if this == reduction.sum then a + b else if this == reduction.minimum then min(a, b) else max(a, b);
  }

  private param pieceLength = 1024;
  private var Pieces: [PerLocale] [0..<pieceLength] real;

  /* Leaves on every locale the element-wise reduction of all their `Values`. It goes up a binary tree, and down again. */
  proc combine(ref Values: [] real, how: reduction) {
    const parent = (here.id - 1) / 2,
          children = 2 * here.id + 1..min(2 * here.id + 2, numLocales - 1);
    for first in Values.domain.dim(0) by pieceLength {
      ref Piece = Values[first..min(first + pieceLength - 1, Values.domain.high)];
      const used = 0..<Piece.size;
      for child in children {
        wait(Arrivals, child);
        const Theirs: [used] real = Pieces[child][used];
        for (own, other) in zip(Piece, Theirs) do own = how.of(own, other);
      }
      Pieces[here.id][used] = Piece;
      if here.id > 0 {
        post(Arrivals, parent);
        wait(Arrivals, parent);
        Piece = Pieces[here.id][used];
      }
      for child in children {
        Pieces[child][used] = Piece;
        post(Arrivals, child);
      }
    }
  }

  /* The same for one number from each locale. */
  proc combined(value: real, how: reduction): real {
    var Values = [value];
    combine(Values, how);
    return Values[0];
  }
}
