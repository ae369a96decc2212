/* `reduce`, `scan` and reduce intents. A built-in operation is named by a param string. */
module ChapelReductions {
  /* The parent of a user's reduction. */
  class ReduceScanOp { }

  private proc isLocated(param operation: string) param do return operation == "minloc" || operation == "maxloc";

  /* The type in which items of the type `t` are accumulated. */
  private proc totalType(param operation: string, type t) type {
    if operation == "&&" || operation == "||" then return bool;
    else if (operation == "+" || operation == "*") && t == bool then return int;
    else if operation == "minmax" then return 2*t;
    else return t;
  }

  private inline proc reset(param operation: string, ref total) {
    type t = total.type;
    if isLocated(operation) {
      reset(if operation == "minloc" then "min" else "max", total(0));
      reset("min", total(1));
    } else if operation == "minmax" {
      reset("min", total(0));
      reset("max", total(1));
    } else if isArray(total) {
      for part in total do reset(operation, part);
    } else if isTuple(total) {
      for param i in 0..<total.size do reset(operation, total(i));
    } else if operation == "min" || operation == "max" {
      if isEnumType(t) then total = if operation == "min" then t.last else t.first;
      else if isRealType(t) then total = (if operation == "min" then inf else -inf): t;
      else total = if operation == "min" then max(t) else min(t);
    } else if operation == "*" || operation == "&&" || (operation == "&" && t == bool) {
      total = 1: t;
    } else if operation == "&" {
      total = ~(0: t);
    }
  }

  inline proc chpl_identityOf(param operation: string, type t) {
    var total: t;
    reset(operation, total);
    return total;
  }

  /* Adds an item, or what another task has accumulated. */
  inline proc chpl_addTo(param operation: string, ref total, const ref x) {
    if operation == "+" then total += x;
    else if operation == "*" then total *= x;
    else if operation == "&&" then total = total && x;
    else if operation == "||" then total = total || x;
    else if operation == "&" then total &= x;
    else if operation == "|" then total |= x;
    else if operation == "^" then total ^= x;
    else if operation == "min" then total = min(total, x);
    else if operation == "max" then total = max(total, x);
    else if operation == "minmax" {
      if x.type == total.type then total = (min(total(0), x(0)), max(total(1), x(1)));
      else total = (min(total(0), x), max(total(1), x));
    } else {
      const isBetter = if operation == "minloc" then x(0) < total(0) else x(0) > total(0);
      if isBetter || (x(0) == total(0) && x(1) < total(1)) || (x(0) != x(0) && (total(0) == total(0) || x(1) < total(1))) then
        total = x;
    }
  }

  private record builtInReducer {
    param operation: string;
    var guard: chpl_spinLock;

    inline proc identity(const ref total) do return chpl_identityOf(operation, total.type);
    inline proc accumulate(ref part, const ref x) do chpl_addTo(operation, part, x);

    inline proc combine(ref total, const ref part) {
      guard.lockAround(total);
      chpl_addTo(operation, total, part);
      guard.unlockAround(total);
    }

    inline proc combineAlone(ref total, const ref part) do chpl_addTo(operation, total, part);
    inline proc finish(ref total) { }
  }

  private record classReducer {
    var parent;
    var guard: chpl_spinLock;

    proc identity(const ref total) do return parent.identity;
    proc accumulate(ref part, const ref x) do parent.accumulateOntoState(part, x);

    proc combine(ref total, const ref part) {
      guard.lockAround(parent);
      parent.accumulate(part);
      guard.unlockAround(parent);
    }

    proc combineAlone(ref total, const ref part) do parent.accumulate(part);
    proc finish(ref total) do total = parent.generate();
  }

  inline proc chpl_reducer(param operation: string, const ref total) do return new builtInReducer(operation);

  proc chpl_reducer(type operation, const ref total) {
    if isGenericType(operation: owned) then return chpl_reducer(new (operation: owned)(total.type), total);
    else return chpl_reducer(new (operation: owned)(), total);
  }

  proc chpl_reducer(in operation: class, const ref total) {
    if __primitive("method resolves", operation, "initialAccumulate", total) then operation.initialAccumulate(total);
    else operation.accumulate(total);
    return new classReducer(operation);
  }

  private proc itemType(items) type do return __primitive("stored type", __primitive("any item", items));

  private proc hasIdentity(param operation: string, type t) param {
    return !isArray(t) && ((operation != "min" && operation != "max") || isNumericType(t) || isBoolType(t) || isTupleType(t));
  }

  inline proc chpl_reduce(param operation: string, items) where hasIdentity(operation, itemType(items)) {
    var total = chpl_identityOf(operation, totalType(operation, itemType(items)));
    if isStringType(total.type) then for item in items do chpl_addTo(operation, total, item);
    else [item in items with (operation reduce total)] total reduce= item;
    return total;
  }

  /* Starts from the first item. */
  proc chpl_reduce(param operation: string, items) where !hasIdentity(operation, itemType(items)) {
    var all = chpl_arrayOf(items);
    if all.size == 0 then chpl_halt("cannot reduce no items of this type");
    var total = all.first;
    var isFirst = true;
    for item in all {
      if !isFirst then chpl_addTo(operation, total, item);
      isFirst = false;
    }
    return total;
  }

  proc chpl_newOperation(type operation, type eltType) {
    if isGenericType(operation: owned) then return new (operation: owned)(eltType = eltType);
    else return new (operation: owned)();
  }

  /* A task's clone of a user's operation. It joins its parent when the task ends. */
  private record share {
    const parent;
    const own = parent.clone();
    const guard: address;

    proc deinit() {
      __primitive("at", chpl_spinLock, guard, 0).lockAround(parent);
      parent.combine(own);
      __primitive("at", chpl_spinLock, guard, 0).unlockAround(parent);
      if isUnmanagedClass(own) then delete own;
    }
  }

  proc chpl_reduce(type operation, items) {
    const whole = chpl_newOperation(operation, itemType(items));
    var guard: chpl_spinLock;
    const parent = whole.borrow(), place = __primitive("address of", guard);
    [item in items with (const part = new share(parent, guard = place))] part.own.accumulate(item);
    return whole.generate();
  }

  private inline proc advance(param operation: string, ref total, const ref item) {
    chpl_addTo(operation, total, item);
    return total;
  }

  private proc scansInParallel(param operation: string, items) param {
    if !chpl_isSpread(items) || !chpl_isBox(items) || !chpl_isParallel(items) then return false;
    else return operation != "minmax" && chpl_defaultIsZero(totalType(operation, itemType(items)));
  }

  proc chpl_scan(param operation: string, items) where scansInParallel(operation, items) {
    type t = totalType(operation, itemType(items));
    var result = chpl_arrayOf([item in items] item: t);
    chpl_scanInPlace(operation, result);
    return result;
  }

  proc chpl_scan(param operation: string, items) where !scansInParallel(operation, items) {
    var total = chpl_identityOf(operation, totalType(operation, itemType(items)));
    return chpl_arrayOf(for item in items do advance(operation, total, item));
  }

  private proc advance(operation: class, const ref item) {
    operation.accumulate(item);
    return operation.generate();
  }

  proc chpl_scan(type operation, items) {
    const whole = chpl_newOperation(operation, itemType(items));
    return chpl_arrayOf(for item in items do advance(whole, item));
  }
}
