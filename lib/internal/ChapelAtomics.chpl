/* `atomic T`. Every operation is sequentially consistent, whatever order it is given. */
module ChapelAtomics {
  private extern proc hostYield();

  /* How an atomic operation is ordered with the accesses around it. */
  enum memoryOrder { relaxed, acquire, release, acqRel, seqCst }

  /* Keeps accesses from moving across it. */
  proc atomicFence(param order: memoryOrder = memoryOrder.seqCst) {
    var dummy: atomic int;
    dummy.add(0);
    if chpl_prefetches then chpl_expireCopies();
  }

  pragma "default intent is ref"
  record _atomic {
    /* The type of the value: a bool, an integer or a real. */
    type valType;
    var chpl_value: valType;

    proc init(type valType) {
      if !isBoolType(valType) && !isIntegralType(valType) && !isRealType(valType) then
        compilerError("Unsupported atomic type: ", valType: string);
      this.valType = valType;
    }

    proc init=(other: _atomic(?)) {
      this.valType = other.valType;
      this.chpl_value = other.read();
    }

    proc init=(other: this.type.valType) {
      this.valType = this.type.valType;
      this.chpl_value = other;
    }

    // Reals are exchanged by their bits.
    proc chpl_bitsType type do return if isRealType(valType) then uint(numBits(valType)) else valType;
    inline proc chpl_bits ref do return __primitive("at", chpl_bitsType, __primitive("address of", chpl_value), 0);
    inline proc chpl_toBits(x: valType) do return __primitive("reinterpret", chpl_bitsType, x);
    inline proc chpl_fromBits(x) do return __primitive("reinterpret", valType, x);

    // Its own loop needs no other task to run.
    pragma "needs no other task"
    inline proc chpl_update(param action: string, x: valType): valType {
      if isRealType(valType) || action == "min" || action == "max" {
        var old = read();
        while !compareExchange(old, if action == "add" then old + x else if action == "sub" then old - x
                                    else if action == "min" then min(old, x) else max(old, x)) { }
        return old;
      } else {
        return __primitive("atomic", action, chpl_bits, x);
      }
    }

    inline proc chpl_fetch(param action: string, x: valType): valType {
      const old = chpl_update(action, x);
      if chpl_prefetches then chpl_expireCopies();
      return old;
    }

    /* The value. */
    pragma "observes other tasks"
    inline proc read(param order: memoryOrder = memoryOrder.seqCst): valType {
      const bits = __primitive("atomic", "load", chpl_bits);
      if chpl_prefetches then chpl_expireCopies();
      return chpl_fromBits(bits);
    }

    /* Stores `val`. */
    inline proc write(val: valType, param order: memoryOrder = memoryOrder.seqCst) {
      __primitive("atomic", "store", chpl_bits, chpl_toBits(val));
    }

    /* Stores `val`, and gives the old value. */
    pragma "observes other tasks"
    inline proc exchange(val: valType, param order: memoryOrder = memoryOrder.seqCst): valType {
      const bits = __primitive("atomic", "xchg", chpl_bits, chpl_toBits(val));
      if chpl_prefetches then chpl_expireCopies();
      return chpl_fromBits(bits);
    }

    /* Stores `desired` if the value is `expected`, and says whether it did. If not, `expected` gets the value. */
    pragma "observes other tasks"
    inline proc compareExchange(ref expected: valType, desired: valType, param success: memoryOrder = memoryOrder.seqCst,
                                param failure: memoryOrder = memoryOrder.seqCst): bool {
      const wanted = chpl_toBits(expected);
      const old = __primitive("atomic", "cmpxchg", chpl_bits, wanted, chpl_toBits(desired));
      if chpl_prefetches then chpl_expireCopies();
      expected = chpl_fromBits(old);
      return old == wanted;
    }

    /* The same as `compareExchange`. */
    inline proc compareExchangeWeak(ref expected: valType, desired: valType,
                                    param success: memoryOrder = memoryOrder.seqCst,
                                    param failure: memoryOrder = memoryOrder.seqCst): bool {
      return compareExchange(expected, desired);
    }

    /* Stores `desired` if the value is `expected`, and says whether it did. */
    inline proc compareAndSwap(in expected: valType, desired: valType, param order: memoryOrder = memoryOrder.seqCst): bool {
      return compareExchange(expected, desired);
    }

    /* Stores true, and gives the old value. */
    inline proc testAndSet(param order: memoryOrder = memoryOrder.seqCst): bool where valType == bool do return exchange(true);

    /* Stores false. */
    inline proc clear(param order: memoryOrder = memoryOrder.seqCst) where valType == bool do this.write(false);

    /* Returns when the value is `val`. Other tasks run meanwhile. */
    proc waitFor(val: valType, param order: memoryOrder = memoryOrder.seqCst) {
      chpl_mayWait();
      while read() != val do hostYield();
    }

    /* Adds `val`. The first form gives the old value. */
    pragma "observes other tasks"
    inline proc fetchAdd(val: valType, param order: memoryOrder = memoryOrder.seqCst) do return chpl_fetch("add", val);
    inline proc add(val: valType, param order: memoryOrder = memoryOrder.seqCst) do chpl_update("add", val);

    /* Subtracts `val`. The first form gives the old value. */
    inline proc fetchSub(val: valType, param order: memoryOrder = memoryOrder.seqCst) do return chpl_fetch("sub", val);
    inline proc sub(val: valType, param order: memoryOrder = memoryOrder.seqCst) do chpl_update("sub", val);

    /* Sets the bits of `val`. The first form gives the old value. */
    pragma "observes other tasks"
    inline proc fetchOr(val: valType, param order: memoryOrder = memoryOrder.seqCst) do return chpl_fetch("or", val);
    inline proc or(val: valType, param order: memoryOrder = memoryOrder.seqCst) do chpl_update("or", val);

    /* Clears the bits that `val` lacks. The first form gives the old value. */
    inline proc fetchAnd(val: valType, param order: memoryOrder = memoryOrder.seqCst) do return chpl_fetch("and", val);
    inline proc and(val: valType, param order: memoryOrder = memoryOrder.seqCst) do chpl_update("and", val);

    /* Flips the bits of `val`. The first form gives the old value. */
    inline proc fetchXor(val: valType, param order: memoryOrder = memoryOrder.seqCst) do return chpl_fetch("xor", val);
    inline proc xor(val: valType, param order: memoryOrder = memoryOrder.seqCst) do chpl_update("xor", val);

    /* Writes the value. */
    proc serialize(writer, ref serializer) throws do writer.write(read());
  }

  /* Lowers the value to `val` if it is greater. The first form gives the old value. */
  inline proc _atomic.fetchMin(val: valType) do return chpl_fetch("min", val);
  inline proc _atomic.min(val: valType) do chpl_update("min", val);

  /* Raises the value to `val` if it is less. The first form gives the old value. */
  inline proc _atomic.fetchMax(val: valType) do return chpl_fetch("max", val);
  inline proc _atomic.max(val: valType) do chpl_update("max", val);

  inline operator =(ref a: _atomic(?), const ref b: _atomic(?)) do a.write(b.read());
  inline operator =(ref a: _atomic(?), b: a.valType) do a.write(b);

  /* Whether the argument is an atomic, or the type of one. */
  proc isAtomic(type t) param do return __primitive("is subtype", t, _atomic(?));
  proc isAtomic(x) param do return isAtomic(x.type);
  proc isAtomicType(type t) param do return isAtomic(t);
  proc isAtomicValue(x) param do return isAtomic(x.type);
}
