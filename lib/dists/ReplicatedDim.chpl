/* The replicating rule for a dimension of a `dimensionalDist2D`. */
module ReplicatedDim {
  /* Gives every index to each row or column of locales. Code means the copy in its own. */
  record ReplicatedDim {
    /* The number of rows or columns of locales. */
    var numLocales: int;

    inline proc runCount(cell: int, r): int do return 1;
    inline proc run(cell: int, r, k: int) do return r;
    inline proc runAround(i: int) do return (min(int), max(int));
    inline proc packed(i: int): int do return i;
  }
}
