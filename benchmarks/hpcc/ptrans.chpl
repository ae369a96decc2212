// PTRANS: A = A + transpose(B), on block-cyclic matrices. Pairs of locales exchange large messages, all at once.
use BlockCyclic, Figures, Harness, Spmd;

config const order = 1000;

param repeats = 5;

const Local = localIndices(order, order);
var PartsOfB: [PerLocale] [Local] real;

proc startOfA(i: int, j: int) do return noise(2 * (i * order + j));
proc startOfB(i: int, j: int) do return noise(2 * (i * order + j) + 1);

proc addTransposed(ref A: [] real, rows: range, columns: range, Source: [] real, top: int, left: int) {
  forall i in 0..<rows.size do
    for j in 0..<columns.size do
      A[rows.low + i, columns.low + j] += Source[top + j, left + i];
}

/* Each block of a leading square of A takes its mirror image from the locale that has it, in one transfer. */
proc transpose(ref A: [] real, ref Block: [] real, side: int) {
  for rows in rowsOf().blocks(0, side) {
    for columns in columnsOf().blocks(0, side) {
      const owner = ownerOf(columns.low, rows.low),
            theirRows = rowsOf(owner).toLocal(columns),
            theirColumns = columnsOf(owner).toLocal(rows),
            ownRows = rowsOf().toLocal(rows),
            ownColumns = columnsOf().toLocal(columns);
      if owner == here.id {
        addTransposed(A, ownRows, ownColumns, PartsOfB[owner], theirRows.low, theirColumns.low);
      } else {
        Block[0..<columns.size, 0..<rows.size] = PartsOfB[owner][theirRows, theirColumns];
        addTransposed(A, ownRows, ownColumns, Block, 0, 0);
      }
    }
  }
}

coforall loc in Locales do on loc {
  const rows = rowsOf(), columns = columnsOf(),
        Own = {0..<rows.below(order), 0..<columns.below(order)};
  var A: [Own] real,
      Block: [0..<min(blockSize, order), 0..<min(blockSize, order)] real;
  ref B = PartsOfB[here.id];

  // The engine compiles a function when it is first called, so a few blocks go first.
  transpose(A, Block, min(order, 2 * gridColumns * blockSize));
  barrier();

  // The rate is that of the slowest repetition.
  var slowest, residual: real;
  for 1..repeats {
    forall (i, j) in Own {
      const (row, column) = (rows.toGlobal(i), columns.toGlobal(j));
      (A[i, j], B[i, j]) = (startOfA(row, column), startOfB(row, column));
    }
    var seconds: real;
    for timed(seconds) do transpose(A, Block, order);
    slowest = max(slowest, seconds);

    forall (i, j) in Own with (+ reduce residual) {
      const (row, column) = (rows.toGlobal(i), columns.toGlobal(j));
      residual += abs(A[i, j] - (startOfA(row, column) + startOfB(column, row)));
    }
  }
  residual = combined(residual, reduction.sum) / (epsilon * order);

  figure("PTRANS_GBs", 1e-9 * numBytes(real) * order * order / slowest);
  figure("PTRANS_time", slowest);
  figure("PTRANS_residual", residual);
  figure("PTRANS_n", order);
  figure("PTRANS_nb", blockSize);
  figure("PTRANS_nprow", gridRows);
  figure("PTRANS_npcol", gridColumns);
  conclude(residual < threshold);
}
