/* Locales, and where data lies among them. */
module ChapelLocales {
  private extern proc hostWorkerCount(): int;
  private extern proc hostDataParTasks(): int;
  private extern proc hostMachineName(buffer: address, capacity: int): int;
  private extern proc hostRunningTasks(): int;
  private extern proc hostStackBytes(): int;
  private extern proc hostLocaleCount(): int(32);
  private extern proc hostLocaleOf(pointer: address): int(32);
  private extern proc hostAtLocale(pointer: address, id: int(32)): address;

  /* A unit of the machine that has memory and runs tasks. */
  pragma "plain data"
  record _locale {
    /* Its position in `allLocales`. With one realm this is its `id`. */
    var globalId: int;

    /* Its position in the `Locales` of its realm. */
    inline proc id: int do return if numRealms == 1 then globalId else globalId - chpl_realmStart(this.realm.id);

    /* Its name. */
    proc name: string {
      return if numRealms == 1 then chpl_text("LOCALE", id) else chpl_text("REALM", this.realm.id, "-LOCALE", id);
    }

    /* How many tasks it can run at once. */
    proc maxTaskPar: int {
      var result = hostWorkerCount();
      if numRealms > 1 then on this do result = hostWorkerCount();
      return result;
    }

    /* The name of its machine; "localhost" under the JavaScript API. */
    proc hostname: string {
      var result: string;
      for chpl_atHomeOf(this) {
        var text: chpl_buffer;
        text.reserve(hostMachineName(nil, 0));
        text.size = hostMachineName(text.data, text.capacity);
        result = text.toText(string);
      }
      return result;
    }

    /* How many tasks have begun there and not ended. Asked from another locale, it counts the task that asks. */
    proc runningTasks(): int {
      var result: int;
      for chpl_atHomeOf(this) do result = hostRunningTasks();
      return result;
    }

    /* The bytes of a worker's stack for variables. */
    proc callStackSize: uint do return hostStackBytes(): uint;

    /* The number of processing units that it uses. */
    proc numPUs(logical: bool = false, accessible: bool = true): int do return maxTaskPar;

    /* Its GPUs. A program compiled here can use none. */
    proc gpus {
      var empty: [0..<0] _locale;
      return empty;
    }

    proc hash(): uint do return chpl_hash(globalId);

    /* Writes its name. */
    proc serialize(writer, ref serializer) throws do writer.writeLiteral(name);
  }

  /* The locale on which this task runs. */
  inline proc here {
    if !chpl_isDistributed then return new _locale(0);
    else return new _locale(__primitive("at", int(32), __primitive("worker state") + __primitive("worker offset", "locale"), 0));
  }

  inline proc chpl_localeIn(pointer: address): int do return if chpl_isDistributed then hostLocaleOf(pointer) else 0;
  inline proc chpl_isHere(pointer: address): bool do return chpl_localeIn(pointer) == here.globalId;

  /* The same address on another locale. */
  inline proc chpl_atLocale(pointer: address, id: int): address {
    return if chpl_isDistributed then hostAtLocale(pointer, id: int(32)) else pointer;
  }

  /* The number of locales in all the realms. */
  inline proc totalLocales: int do return hostLocaleCount();

  /* The number of locales in this realm. */
  inline proc numLocales: int do return if numRealms == 1 then totalLocales else thisRealm.numLocales;

  /* The indices of `Locales`. */
  const LocaleSpace = {0..<numLocales};

  /* The locales of this realm. */
  const Locales = for id in LocaleSpace do new _locale(here.globalId - here.id + id);

  /* The locales of all the realms, in order. */
  const allLocales = for number in 0..<totalLocales do new _locale(number);

  /* How many tasks a data-parallel loop uses. 0 stands for one on each core. */
  proc dataParTasksPerLocale: int do return hostDataParTasks();

  /* Whether a data-parallel loop ignores the tasks that are running when it chooses how many to use. */
  param dataParIgnoreRunningTasks = false;

  /* The fewest iterations that a task of a data-parallel loop gets. */
  param dataParMinGranularity = 1;

  inline proc chpl_localeOf(const ref x) {
    if x.type == _locale then return x;
    else if isArray(x) && !x.chpl_isView then return chpl_localeOf(x.impl);
    else if isNilableClass(x) then return if x == nil then new _locale(chpl_localeIn(__primitive("place of", x))) else chpl_localeOf(x!);
    else return new _locale(chpl_localeIn(__primitive("address of", x)));
  }

  inline proc chpl_localeNumber(const ref x): int(32) {
    if x.type == _locale then return x.globalId: int(32);
    else return chpl_localeOf(x).globalId: int(32);
  }

  /* Holds a variable that is declared on a locale. */
  record chpl_cell {
    type t;
    var place: address;

    inline proc contents() ref do return __primitive("at", t, place, 0);

    proc deinit() {
      if place != nil then on new _locale(chpl_localeIn(place)) {
        __primitive("deinitialize", contents());
        chpl_release(place);
      }
    }
  }

  proc chpl_newCell(in value) {
    type t = __primitive("static type", value);
    const cell = new chpl_cell(t, chpl_allocate(max(1, __primitive("size of", t))));
    __primitive("initialize", cell.contents(), value);
    return cell;
  }

  /* A copy on this locale, for an import, which takes only local addresses. */
  pragma "never inline"
  proc chpl_nearby(piece: chpl_span): chpl_buffer {
    var copy: chpl_buffer;
    copy.addSpan(piece);
    return copy;
  }
}
