/*
  How a domain reaches the arrays that are declared over it. Their list lies on the heap, so domains and arrays can be
  moved, and can end in any order. It is made when the first array needs it.
*/
module ChapelFollowers {
  /* The storage of an array. */
  class chpl_follower {
    var previous, next: unmanaged chpl_follower?;

    /* The domain now has the ranges that lie at the address. */
    proc takeRanges(ranges: address) { }

    /* Halts if an element that `unsafeAssign` left raw is still so. */
    proc checkFilled() { }

    // An irregular domain tells its arrays of each change to its list of indices.
    proc reserve(capacity: int) { }
    proc insertAt(position: int) { }
    proc removeAt(position: int) { }
    proc dropAll() { }

    /* `sources` has an int(32) for each new position: the old one, in rising order, or -1 for a new index. */
    proc rearrange(sources: address, newCount: int, capacity: int) { }
  }

  class chpl_followerList {
    var guard: chpl_spinLock;
    var holders: int(32) = 1;
    var first: unmanaged chpl_follower?;
    // During `unsafeAssign`: a new element that has no default value is left as zeros.
    var leavesGaps: bool;
    // The domain's ranges, once they have been assigned. An array type that was made earlier reads them here.
    var ranges: address;

    proc deinit() do chpl_release(ranges);

    pragma "never inline"
    proc add(follower: unmanaged chpl_follower) {
      guard.lock();
      follower.next = first;
      if first != nil then first!.previous = follower;
      first = follower;
      guard.unlock();
    }

    pragma "never inline"
    proc remove(follower: borrowed chpl_follower) {
      guard.lock();
      if follower.previous != nil then follower.previous!.next = follower.next;
      else first = follower.next;
      if follower.next != nil then follower.next!.previous = follower.previous;
      guard.unlock();
    }

    iter these() {
      var follower = first;
      while follower != nil {
        yield follower!;
        follower = follower!.next;
      }
    }
  }

  // In place of a list: the domain never changes.
  private param fixed = 1;

  /* A domain's hold on its list. A copy is a new domain's, and has none. */
  record chpl_link {
    var pointer: address;

    inline proc init() { }
    inline proc init(pointer: address) do this.pointer = pointer;
    inline proc init=(other: chpl_link) { }

    inline proc deinit() {
      if exists then letGo(list);
    }

    inline proc exists: bool do return pointer: int > fixed;
    inline proc list do return __primitive("reinterpret", unmanaged chpl_followerList, pointer);

    /* Another hold on the same list. */
    inline proc another(param isFixed: bool) {
      if isFixed then return new chpl_link(if exists then holdAgain(this) else fixed: address);
      else return new chpl_link(if pointer: int == fixed then pointer else holdAgain(this));
    }
  }

  inline operator =(ref a: chpl_link, const ref b: chpl_link) { }

  pragma "never inline"
  private proc holdAgain(const ref link: chpl_link): address {
    if __primitive("atomic", "load", link.pointer) == nil {
      const made = new unmanaged chpl_followerList();
      if __primitive("atomic", "cmpxchg", link.pointer, nil, __primitive("address of", made)) != nil then delete made;
    }
    __primitive("atomic", "add", link.list.holders, 1: int(32));
    return link.pointer;
  }

  pragma "never inline"
  private proc letGo(list: unmanaged chpl_followerList) {
    if __primitive("atomic", "sub", list.holders, 1: int(32)) == 1 then delete list;
  }
}
