/*
  HPL: solves a dense system A x = b by right-looking LU factorization with partial pivoting.

  [A b] is block-cyclic over a grid of locales. Each step takes a panel, which is one column of blocks:

    1. The locale with the panel's diagonal block gathers and factors it. It travels along each row of the grid.
    2. Each column of the grid exchanges the pivot rows, and solves for its part of a row of blocks of U.
    3. Every locale subtracts the product of the two from its part of the trailing matrix.

  The locales that have the next panel update it first, and send it off before they update the rest (a look-ahead of
  one), so the others need not wait for it. Since b is eliminated along with A, a panel of L is dropped after its step.
*/
use BlockCyclic, DenseLU, Figures, Harness, Spmd, Time;

config const order = 1000;

const widest = min(blockSize, order),
      Local = localIndices(order, order + 1);

proc element(i: int, j: int) do return noise(i * (order + 1) + j) - 0.5;

/* What one row of the grid needs of a factored panel. `Below` has the local row indices of that row of the grid. */
record panel {
  var Pivots: [0..<widest] int;
  var Diagonal: [0..<widest, 0..<widest] real;
  var Below: [Local.dim(0), 0..<widest] real;
}

// What other locales read or write. Even and odd steps have a panel each, since two are under way at once.
var Panels: [PerLocale] [0..1] panel;
var MovingRows: [PerLocale] [0..<2 * widest, Local.dim(1)] real;
var PanelSent, PanelTaken: [LocalePairs] atomic int;

/* One locale's share of the work on a system of some order. */
class solver {
  const order: int;
  const steps = (order + blockSize - 1) / blockSize;
  const rows = rowsOf(),
        columns = columnsOf();
  const height = rows.below(order),
        width = columns.below(order + 1);
  const gridColumn = columns.place..<numLocales by gridColumns,
        leftNeighbour = localeAt(rows.place, mod(columns.place - 1, gridColumns)),
        rightNeighbour = localeAt(rows.place, (columns.place + 1) % gridColumns);

  var A: [0..<height, 0..<width] real;
  var U: [0..<widest, 0..<width] real;
  var Transposed: [0..<widest, 0..<order] real;
  var FetchedPanel: [if gridRows > 1 then Local.dim(0) else 0..<0, 0..<widest] real;
  var FetchedRows: [0..<2 * widest, if gridRows > 1 then 0..<width else 0..<0] real;

  /* Whether the right neighbour may still be reading each of this locale's two panels. */
  var IsOffered: [0..1] bool;

  proc postinit() {
    forall (i, j) in A.domain do A[i, j] = element(rows.toGlobal(i), columns.toGlobal(j));
  }

  /* The global columns of a step's panel, which are also the rows of its diagonal block. */
  proc span(step: int) do return step * blockSize..<min((step + 1) * blockSize, order);

  proc solve() {
    factor();
    return substituteBack();
  }

  proc factor() {
    var progress: progressMeter;
    obtainPanel(0);
    for step in 0..<steps {
      const ref current = Panels[here.id][step % 2];
      const depth = 0..<span(step).size,
            next = span(step).high + 1,
            trailingRows = rows.below(next)..<height,
            trailingColumns = columns.below(next)..<width;

      exchangeRows(step, current.Pivots, trailingColumns);
      solveLower(current.Diagonal, U, depth, trailingColumns);
      if rows.owns(span(step).low) then A[rows.toLocal(span(step)), trailingColumns] = U[depth, trailingColumns];

      const hasNext = next < order,
            ahead = columns.toLocal(if hasNext then span(step + 1) else next..<next);
      subtractProduct(A, current.Below, U, trailingRows, ahead, depth);
      if hasNext && columns.owns(next) then obtainPanel(step + 1);
      subtractProduct(A, current.Below, U, trailingRows, ahead.high + 1..<width, depth);
      if hasNext && !columns.owns(next) then obtainPanel(step + 1);
      progress.show(1 - (1 - next: real / order) ** 3);
    }
    for slot in 0..1 do awaitTaking(slot);
  }

  /* A ring broadcast along this row of the grid, from the locale that has the panel's columns. */
  proc obtainPanel(step: int) {
    const slot = step % 2;
    awaitTaking(slot);
    if columns.owns(span(step).low) {
      makePanel(step);
    } else {
      wait(PanelSent, leftNeighbour);
      ref own = Panels[here.id][slot], theirs = Panels[leftNeighbour][slot];
      const below = rows.below(span(step).high + 1)..<height;
      own.Pivots = theirs.Pivots;
      own.Diagonal = theirs.Diagonal;
      own.Below[below, ..] = theirs.Below[below, ..];
      post(PanelTaken, leftNeighbour);
    }
    if !columnsOf(rightNeighbour).owns(span(step).low) {
      post(PanelSent, rightNeighbour);
      IsOffered[slot] = true;
    }
  }

  proc awaitTaking(slot: int) {
    if IsOffered[slot] then wait(PanelTaken, rightNeighbour);
    IsOffered[slot] = false;
  }

  /* The locales of a column of the grid lend their parts of the panel to one of them, which factors it. */
  proc makePanel(step: int) {
    const diagonal = span(step),
          depth = 0..<diagonal.size,
          slot = step % 2,
          leader = ownerOf(diagonal.low, diagonal.low);
    ref own = Panels[here.id][slot];
    const lent = rows.below(diagonal.low)..<height;
    own.Below[lent, depth] = A[lent, columns.toLocal(diagonal)];
    barrier(gridColumn);

    if here.id == leader {
      for id in gridColumn {
        const theirs = rowsOf(id).toLocal(diagonal.low..<order);
        if id != here.id then FetchedPanel[theirs, ..] = Panels[id][slot].Below[theirs, ..];
        copyPanel(if id == here.id then own.Below else FetchedPanel, rowsOf(id), diagonal, inwards = true);
      }
      factorPanel(Transposed, own.Pivots, order - diagonal.low, diagonal.size);
      for (i, j) in {depth, depth} do own.Diagonal[i, j] = Transposed[j, i];
      A[rows.toLocal(diagonal), columns.toLocal(diagonal)] = own.Diagonal[depth, depth];

      for id in gridColumn {
        copyPanel(if id == here.id then own.Below else FetchedPanel, rowsOf(id), diagonal, inwards = false);
        if id == here.id then continue;
        const theirs = rowsOf(id).toLocal(diagonal.low..<order);
        ref other = Panels[id][slot];
        other.Pivots = own.Pivots;
        other.Diagonal = own.Diagonal;
        other.Below[theirs, ..] = FetchedPanel[theirs, ..];
      }
    }
    barrier(gridColumn);
  }

  /* Copies one locale's rows of the panel to their places in `Transposed`, or back. */
  proc copyPanel(ref Part: [] real, theirs: axis, diagonal: range, param inwards: bool) {
    ref T = Transposed;
    for block in theirs.blocks(diagonal.low, order) {
      const top = theirs.below(block.low), left = block.low - diagonal.low;
      for i in 0..<block.size do
        for j in 0..<diagonal.size do
          if inwards then T[j, left + i] = Part[top + i, j]; else Part[top + i, j] = T[j, left + i];
    }
  }

  /* Applies a panel's pivots to some columns, with one transfer for each pair in this column of the grid. The rows that
     end in the diagonal block go to `U`, on all of those locales. */
  proc exchangeRows(step: int, Pivots: [] int, moved: range) {
    const diagonal = span(step);
    var Sources: [diagonal.low..<order] int = diagonal.low..<order;
    for j in 0..<diagonal.size do Sources[diagonal.low + j] <=> Sources[diagonal.low + Pivots[j]];

    /* The rows that a locale supplies, numbered in the order in which it packs them, and where they go. */
    iter moves(id: int) {
      var number = 0;
      for (target, source) in zip(Sources.domain, Sources) {
        if (diagonal.contains(target) || source != target) && rowsOf(id).owns(source) {
          yield (number, source, target);
          number += 1;
        }
      }
    }

    proc unpack(Packed: [] real, id: int) {
      for (number, _, target) in moves(id) {
        if diagonal.contains(target) then copyRow(U, target - diagonal.low, Packed, number, moved);
        else if rows.owns(target) then copyRow(A, rows.below(target), Packed, number, moved);
      }
    }

    ref Outgoing = MovingRows[here.id];
    for (number, source, _) in moves(here.id) do copyRow(Outgoing, number, A, rows.below(source), moved);
    barrier(gridColumn);
    for id in gridColumn {
      if id == here.id {
        unpack(Outgoing, id);
      } else {
        var count = 0;
        for moves(id) do count += 1;
        FetchedRows[0..<count, moved] = MovingRows[id][0..<count, moved];
        unpack(FetchedRows, id);
      }
    }
    barrier(gridColumn);
  }

  /* Solves U x = b a block at a time, from the last. Every locale gets all of x. */
  proc substituteBack() {
    // With -1 for the column of b, a row of [U b] times x is zero.
    var X: [0..order] real,
        OwnX: [0..<width] real;
    if columns.owns(order) then OwnX[width - 1] = -1;

    for step in 0..<steps by -1 {
      const diagonal = span(step),
            top = rows.below(diagonal.low),
            left = columns.below(diagonal.low);
      var Block: [0..<diagonal.size] real;
      if rows.owns(diagonal.low) then
        forall i in Block.domain do
          Block[i] = -dot(A, top + i, OwnX, columns.below(diagonal.high + 1)..<width);
      combine(Block, reduction.sum);

      if here.id == ownerOf(diagonal.low, diagonal.low) {
        for i in Block.domain by -1 {
          for j in i + 1..<diagonal.size do Block[i] -= A[top + i, left + j] * Block[j];
          Block[i] /= A[top + i, left + i];
        }
      } else {
        Block = 0;
      }
      combine(Block, reduction.sum);
      X[diagonal] = Block;
      if columns.owns(diagonal.low) then OwnX[columns.toLocal(diagonal)] = Block;
    }
    return X[0..<order];
  }
}

proc copyRow(ref To: [] real, toRow: int, From: [] real, fromRow: int, columns: range) {
  foreach j in columns do To[toRow, j] = From[fromRow, j];
}

proc dot(Matrix: [] real, row: int, Vector: [] real, columns: range) {
  return + reduce [j in columns] Matrix[row, j] * Vector[j];
}

/* Reports the norms of HPL's check, from a matrix that is generated anew, and gives the scaled residual. */
proc scaledResidual(X: [] real) {
  var Residual, RowSums: [0..<order] real;
  forall i in blockOf(order) {
    for j in 0..<order {
      Residual[i] += element(i, j) * X[j];
      RowSums[i] += abs(element(i, j));
    }
    Residual[i] -= element(i, order);
  }
  // A maximum may pass over a NaN, and a sum does not.
  const isFinite = !isNan(combined(+ reduce Residual, reduction.sum)),
        normR = combined(max reduce abs(Residual), reduction.maximum),
        normA = combined(max reduce RowSums, reduction.maximum),
        normX = max reduce abs(X),
        normB = max reduce [i in 0..<order] abs(element(i, order));
  figure("HPL_eps", epsilon);
  figure("HPL_RnormI", normR);
  figure("HPL_AnormI", normA);
  figure("HPL_XnormI", normX);
  figure("HPL_BnormI", normB);
  return if isFinite then normR / (epsilon * (normA * normX + normB) * order) else inf;
}

coforall loc in Locales do on loc {
  // The engine compiles a function when it is first called, so a small system goes first.
  (new solver(min(order, (gridColumns + 2) * blockSize))).solve();

  const own = new solver(order);
  var X: [0..<order] real,
      seconds: real;
  for timed(seconds) do X = own.solve();

  figure("HPL_Tflops", 1e-12 * (2.0 / 3 * order + 1.5) * order * order / seconds);
  figure("HPL_time", seconds);
  const residual = scaledResidual(X);
  figure("HPL_N", order);
  figure("HPL_NB", blockSize);
  figure("HPL_nprow", gridRows);
  figure("HPL_npcol", gridColumns);
  figure("HPL_depth", 1);
  conclude(residual < threshold);
}
