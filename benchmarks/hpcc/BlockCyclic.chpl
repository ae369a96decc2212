// The layout of HPL and PTRANS: square blocks of a matrix, dealt out in turn over a grid of locales. A locale keeps its
// blocks side by side in one plain matrix, so it has local indices beside the global ones.
module BlockCyclic {
  config const blockSize = 128;

  /* The grid is as square as can be, and no higher than wide. */
  const gridRows = max reduce [p in 1..numLocales] if p * p <= numLocales && numLocales % p == 0 then p else 1,
        gridColumns = numLocales / gridRows;

  proc localeAt(gridRow: int, gridColumn: int) do return gridRow * gridColumns + gridColumn;

  /* One dimension of the layout, as the locales at one `place` among `places` have it. */
  record axis {
    var place, places: int;

    /* The place that has a global index. */
    proc owner(global: int) do return global / blockSize % places;

    proc owns(global: int) do return owner(global) == place;

    /* How many of the indices below `global` are here. If it is here itself, that is its local index. */
    proc below(global: int) {
      const round = blockSize * places;
      return global / round * blockSize + min(max(global % round - place * blockSize, 0), blockSize);
    }

    /* The local indices of those in a global range. */
    proc toLocal(globals: range) do return below(globals.low)..<below(globals.high + 1);

    proc toGlobal(own: int) do return (own / blockSize * places + place) * blockSize + own % blockSize;

    /* The global indices of each block that is here, from `first` on, which starts a block. */
    iter blocks(first: int, size: int) {
      for start in first..<size by blockSize do
        if owns(start) then yield start..<min(start + blockSize, size);
    }
  }

  proc rowsOf(id = here.id) do return new axis(id / gridColumns, gridRows);
  proc columnsOf(id = here.id) do return new axis(id % gridColumns, gridColumns);

  /* The locale that has an element. */
  proc ownerOf(i: int, j: int) do return localeAt(rowsOf().owner(i), columnsOf().owner(j));

  /* Indices that hold any locale's part of a matrix. Locale 0 has the largest. */
  proc localIndices(rows: int, columns: int) do return {0..<rowsOf(0).below(rows), 0..<columnsOf(0).below(columns)};
}
