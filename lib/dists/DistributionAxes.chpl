/*
  Ways to divide one dimension among the cells of a row of locales. Each has these methods:

    cellOf(i)              The cell that has an index
    runCount(cell, r)      How many ranges the cell has within a range
    run(cell, r, k)        One of them, which may be empty
    packed(i)              The index without the gaps between its cell's runs
    runAround(i)           The bounds of the run that has an index, or of the runs that touch it
*/
module DistributionAxes {
  private inline proc floorDivide(x: int, divisor: int): int do return (if x < 0 then x - divisor + 1 else x) / divisor;

  private inline proc clipped(r, low: int, high: int) {
    const from = max(r.chpl_low: int, low), to = min(r.chpl_high: int, high);
    // An empty range keeps its place, if its type can say where.
    return if from <= to || (from > 0 && to >= 0) then r.chpl_withBounds(from, to) else r.chpl_withBounds(1, 0);
  }

  /* A block of `low..#size` for each cell. The first and the last have no end. */
  record chpl_blockAxis {
    var cells, low, size: int;

    inline proc cellOf(i: int): int do return min(cells - 1, max(0, min(size, i - low)) * cells / size);
    inline proc runCount(cell: int, r): int do return 1;
    inline proc packed(i: int): int do return i;

    inline proc runAround(i: int) {
      const cell = cellOf(i);
      return (if cell == 0 then min(int) else start(cell), if cell == cells - 1 then max(int) else start(cell + 1) - 1);
    }

    inline proc start(cell: int): int do return low + (cell * size + cells - 1) / cells;

    proc run(cell: int, r, k: int) {
      return clipped(r, if cell == 0 then min(int) else start(cell),
                     if cell == cells - 1 then max(int) else start(cell + 1) - 1);
    }
  }

  /* Blocks of `size` indices, dealt to the cells in turn from `low` on. */
  record chpl_dealtAxis {
    var cells, low, size: int;

    inline proc cellOf(i: int): int do return chpl_residue(floorDivide(i - low, size), cells);

    inline proc packed(i: int): int {
      const block = floorDivide(i - low, size);
      return i - low + (floorDivide(block, cells) - block) * size;
    }

    inline proc runAround(i: int) {
      const start = low + floorDivide(i - low, size) * size;
      return if cells == 1 then (min(int), max(int)) else (start, start + size - 1);
    }

    // The rounds of the cell's first and last blocks that meet the range.
    inline proc firstRound(cell: int, r) {
      return floorDivide(floorDivide(r.chpl_low: int - low, size) - cell + cells - 1, cells);
    }

    inline proc lastRound(cell: int, r) do return floorDivide(floorDivide(r.chpl_high: int - low, size) - cell, cells);

    proc runCount(cell: int, r): int do return max(0, lastRound(cell, r) - firstRound(cell, r) + 1);

    proc run(cell: int, r, k: int) {
      const start = low + ((firstRound(cell, r) + k) * cells + cell) * size;
      return clipped(r, start, start + size - 1);
    }
  }

  /* The number of boxes that a locale has, where `axes` has one of these for each dimension. */
  proc chpl_productCount(const ref grid, const ref axes, id: int, const ref ranges): int {
    const (isTarget, cell) = grid.cellOf(id);
    var count = isTarget: int;
    for param d in 0..<grid.rank do count *= axes(d).runCount(cell(d), ranges(d));
    return count;
  }

  proc chpl_productBox(const ref grid, const ref axes, id: int, in ranges, in k: int) {
    const (_, cell) = grid.cellOf(id);
    for param d in 0..<grid.rank by -1 {
      const count = axes(d).runCount(cell(d), ranges(d));
      ranges(d) = axes(d).run(cell(d), ranges(d), k % count);
      k /= count;
    }
    return ranges;
  }

  /* The lowest and the highest corner of the box that has the index. */
  inline proc chpl_productRun(const ref axes, idx) {
    var low, high: idx.type;
    for param d in 0..<idx.size do (low(d), high(d)) = axes(d).runAround(idx(d));
    return (low, high);
  }

  proc chpl_domainFrom(indices) {
    if isDomain(indices(0)) then return {(...indices(0).dims())};
    else return {(...indices)};
  }

  /* A bounding box for a domain, which may be empty. */
  proc chpl_nonEmptyBox(const ref dom) {
    var ranges: dom.rank*range(dom.idxType);
    for param d in 0..<dom.rank do
      ranges(d) = ranges(d).chpl_withBounds(dom.dim(d).chpl_low, max(dom.dim(d).chpl_low, dom.dim(d).chpl_high));
    return {(...ranges)};
  }
}
