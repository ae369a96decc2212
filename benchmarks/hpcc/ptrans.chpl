// PTRANS: A = A + transpose(B), on block-cyclic matrices. Pairs of locales exchange large messages, all at once.
use BlockCyclic, Figures, Harness, Math, Spmd;

config const order = 1000;

param repeats = 5,
      warmSeconds = 0.25;

// A message is a stack of blocks. A locale's outbox has one for each other locale, from the row that `Starts` gives.
const side = min(blockSize, order),
      Local = localIndices(order, order),
      mostBlocks = if numLocales > 1 then divCeil(Local.dim(0).size, side) * divCeil(Local.dim(1).size, side) else 0,
      Stack = {0..<mostBlocks * side, 0..<side};
var Outboxes: [PerLocale] [Stack] real;
var Starts: [rowPerLocale(numLocales + 1)] int;

// A message is fetched in pieces of whole blocks, which are used while they are in the cache.
config const pieceBytes = 1 << 19;
const inboxRows = side * max(1, pieceBytes / (numBytes(real) * side * side));

proc startOfA(i: int, j: int) do return noise(2 * (i * order + j));
proc startOfB(i: int, j: int) do return noise(2 * (i * order + j) + 1);

/* The global rows and columns of the blocks of B on locale `from` whose mirror images are on locale `to`. */
iter blocksBetween(from: int, to: int, size: int) {
  for rows in rowsOf(from).blocks(0, size) do
    if columnsOf(to).owns(rows.low) then
      for columns in columnsOf(from).blocks(0, size) do
        if rowsOf(to).owns(columns.low) then yield (rows, columns);
}

proc copyBlock(ref Outbox: [] real, top: int, B: [] real, rows: range, columns: range) {
  forall i in 0..<rows.size do
    for j in 0..<columns.size do Outbox[top + i, j] = B[rows.low + i, columns.low + j];
}

proc addTransposed(ref A: [] real, rows: range, columns: range, Source: [] real, top: int, left: int) {
  forall i in 0..<rows.size do
    for j in 0..<columns.size do
      A[rows.low + i, columns.low + j] += Source[top + j, left + i];
}

/* Works on the leading `size` rows and columns. Every locale calls it. */
proc transpose(ref A: [] real, B: [] real, ref Inbox: [] real, size: int) {
  const me = here.id, ownRows = rowsOf(), ownColumns = columnsOf();
  var top = 0;
  for to in 0..<numLocales {
    if to != me {
      for (rows, columns) in blocksBetween(me, to, size) {
        copyBlock(Outboxes[me], top, B, ownRows.toLocal(rows), ownColumns.toLocal(columns));
        top += side;
      }
    }
    Starts[me, to + 1] = top;
  }
  barrier();

  for shift in 1..<numLocales {
    const from = (me + shift) % numLocales,
          message = Starts[from, me]..<Starts[from, me + 1];
    top = 0;
    for (rows, columns) in blocksBetween(from, me, size) {
      if top % inboxRows == 0 {
        const piece = message[message.low + top..#inboxRows];
        Inbox[0..<piece.size, ..] = Outboxes[from][piece, ..];
      }
      addTransposed(A, ownRows.toLocal(columns), ownColumns.toLocal(rows), Inbox, top % inboxRows, 0);
      top += side;
    }
  }
  for (rows, columns) in blocksBetween(me, me, size) do
    addTransposed(A, ownRows.toLocal(columns), ownColumns.toLocal(rows), B, ownRows.below(rows.low),
                  ownColumns.below(columns.low));
}

coforall loc in Locales do on loc {
  const rows = rowsOf(), columns = columnsOf(),
        Own = {0..<rows.below(order), 0..<columns.below(order)};
  var A, B: [Own] real,
      Inbox: [0..<inboxRows, 0..<side] real;
  touch(Inbox);
  touch(Outboxes[here.id]);

  // The engine compiles a function when it is first called, and the runtime's again when they have been called often.
  // So a few blocks go first, for a moment.
  var seconds, warmed: real;
  while warmed < warmSeconds {
    for timed(seconds) do transpose(A, B, Inbox, min(order, gridColumns * blockSize));
    warmed += seconds;
  }

  // The rate is that of the slowest repetition.
  var slowest, residual: real;
  for 1..repeats {
    forall (i, j) in Own {
      const (row, column) = (rows.toGlobal(i), columns.toGlobal(j));
      (A[i, j], B[i, j]) = (startOfA(row, column), startOfB(row, column));
    }
    for timed(seconds) do transpose(A, B, Inbox, order);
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
