/* The table behind `map` and `set`: open addressing over a power of two of slots, probed at triangular steps. */
module HashTable {
  private use Collections;

  /* How full a table may be before it grows, unless its initializer says otherwise. */
  config const defaultHashTableResizeThreshold = 0.5;

  // A full slot's mark is the top bit and seven bits of the key's hash, which spares most comparisons of keys.
  private param vacant = 0, removed = 1, full = 0x80;

  record tableSlot {
    var key;
    var val;
    var mark: uint(8);

    inline proc isFull do return mark >= full;
  }

  private inline proc markOf(code: uint) do return (full | (code * 0x9e3779b97f4a7c15) >> 57): uint(8);

  record hashTable {
    type keyType;
    type valType;
    var slots: address;
    var tableSize: int;
    var count: int;
    // How many more vacant slots may be filled before the table is rebuilt.
    var room: int;
    var smallestSize: int;
    var resizeThreshold: real;

    proc init(type keyType, type valType, resizeThreshold: real, initialCapacity: int) {
      this.keyType = keyType;
      this.valType = valType;
      const isValid = resizeThreshold > 0 && resizeThreshold < 1;
      if !isValid then warning("'resizeThreshold' must be between 0 and 1. 'resizeThreshold' will be set to 0.5");
      const threshold = if isValid then resizeThreshold else 0.5;
      var size = 2;
      while size * threshold < max(initialCapacity, 1) do size *= 2;
      this.smallestSize = size;
      this.resizeThreshold = threshold;
    }

    proc init=(const ref other: hashTable(?)) {
      this.keyType = other.keyType;
      this.valType = other.valType;
      this.smallestSize = other.smallestSize;
      this.resizeThreshold = other.resizeThreshold;
      init this;
      for source in other.fullSlots() do fill(placeFor(source.key)(1), source.key, source.val);
    }

    proc deinit() do clear();

    proc slotType type do return tableSlot(keyType, valType);
    inline proc this(i: int) ref do return __primitive("at", slotType, slots, i);

    proc ref clear() {
      if !isPODType(slotType) then
        for slot in fullSlots() do __primitive("deinitialize", slot);
      chpl_release(slots);
      slots = nil;
      tableSize = 0;
      count = 0;
      room = 0;
    }

    /* The number of the slot that has the key, or -1. */
    inline proc find(const ref key): int {
      if count == 0 then return -1;
      const code = chpl_hash(key), mark = markOf(code);
      var i = code: int, step = 0;
      while true {
        i = (i + step) & (tableSize - 1);
        const ref slot = this[i];
        if slot.mark == mark && areEqual(slot.key, key) then break;
        if slot.mark == vacant then return -1;
        step += 1;
      }
      return i;
    }

    /* Whether the key is there, and its slot. For a new key the slot is raw storage, which the caller must `fill`. */
    inline proc ref placeFor(const ref key): (bool, int) {
      const code = chpl_hash(key), mark = markOf(code);
      var i = code: int, step = 0, reusable = -1;
      while tableSize > 0 {
        i = (i + step) & (tableSize - 1);
        const ref slot = this[i];
        if slot.mark == mark && areEqual(slot.key, key) then return (true, i);
        if slot.mark == vacant then break;
        if slot.mark == removed && reusable < 0 then reusable = i;
        step += 1;
      }
      return (false, claim(code, reusable));
    }

    pragma "never inline"
    proc ref claim(code: uint, reusable: int): int {
      var i = reusable;
      if i < 0 {
        if room == 0 {
          const isCrowded = 2 * count >= tableSize * resizeThreshold;
          rebuild(max(smallestSize, if isCrowded then 2 * tableSize else tableSize));
        }
        i = vacancyFor(code);
        room -= 1;
      }
      this[i].mark = markOf(code);
      count += 1;
      return i;
    }

    inline proc vacancyFor(code: uint): int {
      var i = code: int & (tableSize - 1), step = 0;
      while this[i].mark != vacant {
        step += 1;
        i = (i + step) & (tableSize - 1);
      }
      return i;
    }

    inline proc fill(i: int, in key: keyType, in val: valType) {
      __primitive("initialize", this[i].key, key);
      if valType != nothing then __primitive("initialize", this[i].val, val);
    }

    pragma "never inline"
    proc ref rebuild(size: int) {
      const oldSlots = slots, oldSize = tableSize;
      slots = chpl_allocateZeroed(size * __primitive("size of", slotType));
      tableSize = size;
      room = (size * resizeThreshold): int - count;
      for i in 0..<oldSize {
        ref slot = __primitive("at", slotType, oldSlots, i);
        if slot.isFull then __primitive("initialize", this[vacancyFor(chpl_hash(slot.key))], __primitive("move", slot));
      }
      chpl_release(oldSlots);
    }

    /* Frees slot `i`, whose value the caller has ended or moved out. */
    proc ref vacate(i: int) {
      __primitive("deinitialize", this[i].key);
      this[i].mark = removed;
      count -= 1;
      if tableSize > smallestSize && 4 * count < tableSize * resizeThreshold then rebuild(tableSize / 2);
    }

    proc ref remove(const ref key): bool {
      const i = find(key);
      if i < 0 then return false;
      if valType != nothing then __primitive("deinitialize", this[i].val);
      vacate(i);
      return true;
    }

    iter fullSlots() ref {
      var i = 0;
      // The body may remove keys, and so shrink the table.
      while i < tableSize {
        if this[i].isFull then yield this[i];
        i += 1;
      }
    }

    iter fullSlots(param tag: iterKind) ref where tag == iterKind.standalone {
      forall i in 0..<tableSize do
        if this[i].isFull then yield this[i];
    }

    /* Yields the full slots whose positions, in the order of `fullSlots`, are those of a leader's chunk. */
    iter slotsOf(followThis) ref {
      if followThis.size != 1 then compilerError("rank mismatch in zippered iteration");
      var i = -1, position = -1;
      for wanted in followThis(0) {
        if wanted >= count then chpl_unequalLengths();
        while position != wanted {
          const step = if position < wanted then 1 else -1;
          do i += step; while !this[i].isFull;
          position += step;
        }
        yield this[i];
      }
    }
  }
}
