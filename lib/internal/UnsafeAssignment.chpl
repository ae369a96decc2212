/* Resizing a domain whose arrays have elements with no default value. */
module UnsafeAssignment {
  /*
    A context manager that assigns `dom` to this domain. The new elements that have no default value are left for the
    block to give to `initialize`. With `checks`, one that is missed or is initialized twice halts the program.
  */
  proc ref _domain.unsafeAssign(const ref dom: _domain(?), param checks = false) {
    if !isRectangular() then compilerError("not supported: 'unsafeAssign' of an associative or sparse domain");
    return new chpl_resizeManager(checks, chpl_share(false), __primitive("address of", this), dom.localSubdomain());
  }

  record chpl_resizeManager {
    /* Whether the initialization of elements is checked. */
    param checks: bool;
    var before;
    var target: address;
    var after;

    proc ref enterContext() ref {
      const list = before.impl.link.list;
      if before.impl.link.exists then list.leavesGaps = true;
      __primitive("at", __primitive("static type", before), target, 0) = after;
      if before.impl.link.exists then list.leavesGaps = false;
      return this;
    }

    proc exitContext(in error: owned Error?) throws {
      if checks && before.impl.link.exists then
        for follower in before.impl.link.list do follower.checkFilled();
      if error != nil then throw error;
    }

    /* Yields the indices that the domain has gained. */
    iter newIndices() {
      for i in after do
        if !before.contains(i) then yield i;
    }

    /* Whether an element of an array of non-nilable class references has its value. */
    proc isElementInitialized(const ref arr: [], idx): bool {
      if !isClassType(arr.eltType) then
        compilerError("Checks in 'unsafeAssign' for arrays of non-default-initializable elements ",
                      "are not supported yet");
      return __primitive("address of", arr[idx]) != nil;
    }

    /* Gives a new element its first value. */
    proc initialize(const ref arr: [], idx, in value: arr.eltType) {
      if __primitive("has default", arr.eltType) then
        compilerError("Cannot call 'initialize' on array with default-initializable element type '",
            arr.eltType: string, "'");
      if chpl_asTuple(idx).size != arr.rank then
        compilerError("invalid index type ", idx.type: string, " for array with rank ", arr.rank: string);
      if arr.domain.impl.link.pointer != before.impl.link.pointer then
        halt("Can only initialize elements of arrays declared over the domain being resized");
      if !arr.domain.contains(idx) then halt("Array index out of bounds: ", idx);
      if checks then
        if isElementInitialized(arr, idx) then halt("Element at array index '", idx, "' is already initialized");
      __primitive("initialize", arr.chpl_map.unchecked(chpl_asTuple(idx)), value);
    }
  }
}
