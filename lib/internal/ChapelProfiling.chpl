/* What the library tells the profiler. In a program that is not built for profiling, none of it is called. */
module ChapelProfiling {
  private extern proc hostProfileOrigin(): int;
  private extern proc hostProfileExtent(key: real, origin: int, id: int(32), start: real, elementBytes: int(32),
                                        rank: int(32), volume: real, firstRow: real, rowStep: real, rows: real,
                                        firstColumn: real, columnStep: real, columns: real);
  private extern proc hostProfileForget(key: real);
  private extern proc hostProfilePrefetch(isPrefetching: int(32));
  private extern proc hostProfileBatch(id: int(32), count: int);
  private extern proc hostProfilePhase(name: address, size: int);

  /* Names the statement that is running, and its callers. */
  inline proc chpl_profileOrigin() do return hostProfileOrigin();

  /* The indices along one dimension of a piece. Those of a piece of many boxes are taken to lie evenly over the array. */
  private proc axisOf(piece, const ref box, param d: int): 3*real {
    if !piece.isPacked then return (box.first(d), box.stride(d), box.sizes(d)): (3*real);
    const ref whole = piece.whole;
    return (whole.first(d): real, whole.stride(d) * whole.sizes(d): real / box.sizes(d), box.sizes(d): real);
  }

  /* Says where another locale keeps its elements of a distributed array. */
  proc chpl_profileExtent(piece, id: int, const ref place) {
    if place.box.volume == 0 then return;
    const start = __primitive("place of", place.element(piece.eltType, place.box.first)): int;
    hostProfileExtent(piece.known, piece.origin, id: int(32), start, __primitive("size of", piece.eltType): int(32),
                      piece.rank: int(32), place.box.volume,
                      (...axisOf(piece, place.box, 0)), (...axisOf(piece, place.box, min(1, piece.rank - 1))));
  }

  inline proc chpl_forgetExtents(piece) do hostProfileForget(piece.known);

  /* The gets between these two calls bring elements before they are needed. The task must not wait in between. */
  inline proc chpl_beginPrefetch() do hostProfilePrefetch(1);
  inline proc chpl_endPrefetch() do hostProfilePrefetch(0);

  /* The next message to that locale does the work of so many accesses. */
  inline proc chpl_profileBatch(id: int, count: int) do hostProfileBatch(id: int(32), count);

  proc chpl_beginPhase(name: string) {
    const near = chpl_nearby(name.chpl_view());
    hostProfilePhase(near.data, near.size);
  }

  proc chpl_endPhase() do hostProfilePhase(nil, -1);
}
