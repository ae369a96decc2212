/*
  Iterators that hand out iterations while a loop runs, for loops whose iterations differ in cost. Each takes a range, or
  a rectangular domain whose dimension `parDim` it divides. With `numTasks = 0` it uses as many tasks as a forall does.
*/
module DynamicIters {
  /* How `adaptive` takes from other tasks: all of one's work in turn, from each in turn, or from the end of one's work. */
  enum Method { Whole = 0, RoundRobin = 1, WholeTail = 2 }

  /* The method that `adaptive` uses. */
  config param methodStealing = Method.Whole;

  /* Accepted for programs that set it. It has no effect. */
  config param debugDynamicIters = false;

  private proc extentOf(c, parDim: int): int {
    const extents = c.chpl_extents();
    if parDim < 0 || parDim >= extents.size then halt("parDim must be a dimension of the domain");
    return if chpl_volume(extents) == 0 then 0 else extents(parDim);
  }

  private proc chunkOf(c, parDim: int, start: int, count: int) {
    const extents = c.chpl_extents();
    var chunk: extents.size*range;
    for param d in 0..<extents.size do chunk(d) = if d == parDim then start..#count else 0..<extents(d);
    return chunk;
  }

  private proc taskCount(wanted: int, pieces: int): int {
    if wanted < 0 then warning("'numTasks' < 0, defaulting to '", here.maxTaskPar, "'");
    const usual = if dataParTasksPerLocale > 0 then dataParTasksPerLocale else here.maxTaskPar;
    return min(if wanted > 0 then wanted else usual, pieces);
  }

  /* Each task takes the next `chunkSize` iterations whenever it has none. */
  iter dynamic(c, chunkSize: integral = 1, numTasks: int = 0, parDim: int = 0) {
    for i in c do yield i;
  }

  iter dynamic(param tag: iterKind, c, chunkSize: integral = 1, numTasks: int = 0, parDim: int = 0)
      where tag == iterKind.leader {
    if chunkSize <= 0 then halt("Chunk size must be greater than 0");
    const size = extentOf(c, parDim), step = min(chunkSize: uint, max(size, 1): uint): int;
    var next: atomic int;
    coforall 1..taskCount(numTasks, (size + step - 1) / step) {
      for 0..size {
        const start = next.fetchAdd(step);
        if start >= size then break;
        yield chunkOf(c, parDim, start, min(step, size - start));
      }
    }
  }

  iter dynamic(param tag: iterKind, c, chunkSize: integral = 1, numTasks: int = 0, parDim: int = 0, followThis)
      where tag == iterKind.follower {
    for i in chpl_boxItems(c, followThis) do yield i;
  }

  /* The iterations that are left, which tasks take from either end. */
  private record remainder {
    var guard: chpl_spinLock;
    var start, end: int;

    /* Gives the start and the count of a share. The count is 0 if nothing is left. */
    proc ref take(divisor: int, fromEnd = false): 2*int {
      guard.lock();
      defer guard.unlock();
      const count = min(end - start, max(1, (end - start) / divisor));
      if fromEnd then end -= count; else start += count;
      return (if fromEnd then end else start - count, count);
    }
  }

  /* Each task takes its share of what is left, so the chunks get smaller. */
  iter guided(c, numTasks: int = 0, parDim: int = 0) {
    for i in c do yield i;
  }

  iter guided(param tag: iterKind, c, numTasks: int = 0, parDim: int = 0) where tag == iterKind.leader {
    var left = new remainder(end = extentOf(c, parDim));
    const tasks = taskCount(numTasks, left.end);
    coforall 1..tasks with (ref left) {
      while true {
        const (start, count) = left.take(tasks);
        if count == 0 then break;
        yield chunkOf(c, parDim, start, count);
      }
    }
  }

  iter guided(param tag: iterKind, c, numTasks: int = 0, parDim: int = 0, followThis) where tag == iterKind.follower {
    for i in chpl_boxItems(c, followThis) do yield i;
  }

  /* Each task starts with an equal part, takes half of it at a time, and then takes halves of the others' parts. */
  iter adaptive(c, numTasks: int = 0, parDim: int = 0) {
    for i in c do yield i;
  }

  iter adaptive(param tag: iterKind, c, numTasks: int = 0, parDim: int = 0) where tag == iterKind.leader {
    const size = extentOf(c, parDim), tasks = taskCount(numTasks, size);
    var parts = for t in 0..<tasks do new remainder(start = t * size / tasks, end = (t + 1) * size / tasks);
    coforall own in 0..<tasks {
      var victim = own, emptyInARow = 0;
      while emptyInARow < tasks {
        const (start, count) = parts[victim].take(2, victim != own && methodStealing == Method.WholeTail);
        if count > 0 then yield chunkOf(c, parDim, start, count);
        emptyInARow = if count > 0 then 0 else emptyInARow + 1;
        if count == 0 || (victim != own && methodStealing == Method.RoundRobin) then victim = (victim + 1) % tasks;
      }
    }
  }

  iter adaptive(param tag: iterKind, c, numTasks: int = 0, parDim: int = 0, followThis) where tag == iterKind.follower {
    for i in chpl_boxItems(c, followThis) do yield i;
  }
}
