/* Dividing a bounded range into consecutive chunks of nearly equal size. Chunks are numbered from 0. */
module RangeChunk {
  /*
    Where the indices go that are left over by an even division: `Thru` spreads them through the chunks, `Pack` makes
    the chunks large and leaves the last ones short, and `Mod` gives one each to the first chunks.
  */
  enum RemElems { Thru, Pack, Mod }

  /* Yields `numChunks` ranges that together are `r`, or fewer if `r` has fewer indices than that. */
  iter chunks(r: range(?), numChunks: integral, remPol: RemElems = RemElems.Thru) {
    for (first, last) in chunksOrder(r, numChunks, remPol) do yield between(r, first: int, last: int);
  }

  /* The range number `idx` of those that `chunks` yields. It is empty if there is no such range. */
  proc chunk(r: range(?), numChunks: integral, idx: integral, remPol: RemElems = RemElems.Thru) {
    const (first, last) = chunkOrder(r, numChunks, idx, remPol);
    return between(r, first: int, last: int);
  }

  /* As `chunks`, but yields the positions in `r` of each chunk's first and last index. */
  iter chunksOrder(r: range(?), numChunks: integral, remPol: RemElems = RemElems.Thru) {
    for idx in 0..<min(numChunks: int, r.size) do yield chunkOrder(r, numChunks, idx, remPol);
  }

  /* The pair number `idx` of those that `chunksOrder` yields. It is (1, 0) if there is no such pair. */
  proc chunkOrder(r: range(?), numChunks: integral, idx: integral, remPol: RemElems = RemElems.Thru) {
    type t = chpl_indexIntType(r.idxType);
    const size = r.size, count = min(numChunks: int, size), i = idx: int;
    if i < 0 || i >= count then return (1: t, 0: t);
    const start = startOf(i, count, size, remPol), next = startOf(i + 1, count, size, remPol);
    return if start == next then (1: t, 0: t) else (start: t, (next - 1): t);
  }

  /* Yields the blocks of `blockSize` indices that fall to task `tid` when `nTasks` tasks take blocks of `r` in turn. */
  iter blockCyclicChunks(r: range(?), blockSize: integral, tid: integral, nTasks: integral) {
    if blockSize <= 0 then halt("blockSize must be a positive number");
    if nTasks <= 0 then halt("nTasks must be a positive number");
    if tid < 0 || tid >= nTasks then halt("Parameter tid must be < nTasks because blocks are indexed from 0..nTasks-1");
    const size = r.size, width = blockSize: int;
    for first in (tid: int * width)..<size by width * nTasks: int do
      yield between(r, first, min(first + width, size) - 1);
  }

  // The position at which chunk i starts. That of chunk `count` is `size`.
  private proc startOf(i: int, count: int, size: int, policy: RemElems): int {
    const share = size / count, leftOver = size % count;
    select policy {
      when RemElems.Thru do return i * share + (i * leftOver + count - 1) / count;
      when RemElems.Pack do return min(size, i * (if leftOver == 0 then share else share + 1));
      otherwise do return i * share + min(i, leftOver);
    }
  }

  // The part of r from one position to another.
  private proc between(r: range(?), first: int, last: int) {
    if last < first then return r.chpl_withBounds(1, 0);
    const start = r.chpl_first + first * r.chpl_stride, stop = r.chpl_first + last * r.chpl_stride;
    return if r.chpl_ascends then r.chpl_withBounds(start, stop) else r.chpl_withBounds(stop, start);
  }
}
