/*
  `sync T` and `single T`: a value that is full or empty. An operation's two letters give the state that it waits for
  and the state that it leaves; X is either. The compiler gives `chpl_name` the text of the receiver.
*/
module ChapelSyncVariables {
  pragma "default intent is ref"
  record _sync {
    /* The type of the value. */
    type valType;
    param chpl_isSingle: bool;
    var chpl_state: chpl_syncState(valType);

    proc init(type valType, param chpl_isSingle: bool) {
      if isArray(valType) || isDomain(valType) || isSync(valType) || isSingle(valType) || isAtomic(valType) then
        compilerError("sync types cannot contain type '", valType: string, "'");
      this.valType = valType;
      this.chpl_isSingle = chpl_isSingle;
    }

    proc init=(const ref other: _sync(?)) {
      this.init(if isGenericType(this.type) then other.valType else this.type.valType, other.chpl_isSingle);
      writeEF(if chpl_isSingle then other.readFF() else other.readFE());
    }

    proc init=(in value: this.type.valType) {
      this.init(this.type.valType, this.type.chpl_isSingle);
      state.put(value);
    }

    inline proc state ref do return __primitive("at", chpl_state.type, __primitive("address of", chpl_state), 0);

    proc onlySync(param method: string) {
      if chpl_isSingle then compilerError("a single variable has no method '", method, "'");
    }

    /* Waits until it is full, and leaves it empty. */
    inline proc readFE(param chpl_name = "a sync variable"): valType {
      onlySync("readFE");
      return state.readFE(chpl_name + " to be full");
    }

    /* Waits until it is full, and leaves it full. */
    inline proc readFF(param chpl_name = "a sync variable"): valType do return state.readFF(chpl_name + " to be full");

    /* The value, without waiting. */
    pragma "observes other tasks"
    inline proc readXX(): valType do return state.readXX();

    /* Waits until it is empty, and leaves it full. A single variable must be empty. */
    inline proc writeEF(in val: valType, param chpl_name = "a sync variable") {
      if chpl_isSingle then state.writeOnce(val);
      else state.write(val, false, chpl_name + " to be empty");
    }

    /* Waits until it is full, and leaves it full. */
    inline proc writeFF(in val: valType, param chpl_name = "a sync variable") {
      onlySync("writeFF");
      state.write(val, true, chpl_name + " to be full");
    }

    /* Leaves it full, without waiting. */
    inline proc writeXF(in val: valType) {
      onlySync("writeXF");
      for chpl_atHomeOf(this) {
        state.guard.lock();
        state.put(val);
        state.leave();
      }
    }

    /* Leaves it empty, with the default value, without waiting. */
    proc reset() {
      onlySync("reset");
      for chpl_atHomeOf(this) {
        state.guard.lock();
        state.drop();
        state.isFull = false;
        state.leave();
      }
    }

    /* Whether it is full now. */
    pragma "observes other tasks"
    inline proc isFull: bool do return __primitive("atomic", "load", state.isFull);

    proc serialize(writer, ref serializer) throws {
      compilerError("sync variables cannot currently be written - apply readFE/readFF() to those variables first");
    }
  }

  pragma "ends its own fields"
  record chpl_syncState {
    type valType;
    var guard: chpl_spinLock;
    var isFull: bool;
    // The value is raw until the first write, since its type may have no default. Plain data stays after a read.
    var hasValue: bool;
    var forFull, forEmpty: chpl_waitList;
    var value: valType = __primitive("zero", valType);

    proc deinit() do drop();

    inline proc ref drop() {
      if hasValue then __primitive("deinitialize", value);
      hasValue = false;
    }

    inline proc ref put(in val: valType) {
      drop();
      __primitive("initialize", value, val);
      hasValue = true;
      isFull = true;
    }

    inline proc ref enter(wantsFull: bool, what: string) {
      chpl_mayWait();
      guard.lock();
      while isFull != wantsFull do (if wantsFull then forFull else forEmpty).wait(guard, what);
    }

    /* Wakes one task that can now go on. That one wakes the next, when it leaves in turn. */
    inline proc ref leave() {
      if isFull then forFull.wakeOne(); else forEmpty.wakeOne();
      guard.unlock();
    }

    proc ref readFE(what: string): valType {
      var result = __primitive("zero", valType);
      for chpl_atHomeOf(this) {
        enter(true, what);
        isFull = false;
        hasValue = __primitive("is plain data", valType);
        __primitive("initialize", result, __primitive("move", value));
        leave();
      }
      return result;
    }

    proc ref readFF(what: string): valType {
      var result = __primitive("zero", valType);
      for chpl_atHomeOf(this) {
        enter(true, what);
        serial do __primitive("initialize", result, value);
        leave();
      }
      return result;
    }

    proc ref readXX(): valType {
      guard.lock();
      defer guard.unlock();
      if hasValue then serial do return value;
      var nothingYet: valType;
      return nothingYet;
    }

    proc ref write(in val: valType, wantsFull: bool, what: string) {
      for chpl_atHomeOf(this) {
        enter(wantsFull, what);
        put(__primitive("move", val));
        leave();
      }
      __primitive("forget", val);
    }

    proc ref writeOnce(in val: valType) {
      for chpl_atHomeOf(this) {
        guard.lock();
        if isFull then chpl_halt("single var already defined");
        put(val);
        leave();
      }
    }
  }

  inline operator =(ref target: _sync(?), in value: target.valType) do target.writeEF(value);

  inline operator =(ref target: _sync(?), const ref source: _sync(?)) {
    target.writeEF(if source.chpl_isSingle then source.readFF() else source.readFE());
  }

  /* Whether the argument is a sync variable, or the type of one; and the same for single. */
  proc isSync(type t) param do return __primitive("is subtype", t, _sync(?, false));
  proc isSync(x) param do return isSync(x.type);
  proc isSyncType(type t) param do return isSync(t);
  proc isSyncValue(x) param do return isSync(x.type);
  proc isSingle(type t) param do return __primitive("is subtype", t, _sync(?, true));
  proc isSingle(x) param do return isSingle(x.type);
  proc isSingleType(type t) param do return isSingle(t);
  proc isSingleValue(x) param do return isSingle(x.type);
}
