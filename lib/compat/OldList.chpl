/* The methods that `list` has in Chapel 1.30 and before. */
module OldList {
  private import List.list;

  /* Now `pushBack`. */
  inline proc ref list.append(in x: eltType): int do return pushBack(x);
  proc ref list.append(other): range where chpl_givesElements(other) do return pushBack(other);
  proc ref list.extend(other) where chpl_givesElements(other) do pushBack(other);

  /* Now `popBack`. */
  proc ref list.pop(): eltType {
    chpl_checkNotEmpty("pop");
    return popBack();
  }

  /* Now `getAndRemove`. */
  proc ref list.pop(idx: int): eltType {
    chpl_checkNotEmpty("pop");
    return getAndRemove(idx);
  }

  /* Now `replace`. */
  proc ref list.set(i: int, in x: eltType): bool do return replace(i, x);

  /* Now `find`. */
  proc list.indexOf(x: eltType, start: int = 0, end: int = -1): int do return find(x, start, end);

  /* Now without parentheses. */
  proc list.first() ref do return this.first;
  proc list.last() ref do return this.last;
}
