/* Realms, which divide the locales of a program by the machines that they are on; and `currentLocales`. */
module ChapelRealms {
  private extern proc hostRealmStart(id: int(32)): int(32);

  /* The number of realms. `-snumRealms=N` sets it when the program is compiled. */
  param numRealms = __primitive("realm count");

  /* The type of each realm, as a tuple of "node", "mpi", "remote" or "browser". `-srealmTypes=node,browser` sets it. */
  proc realmTypes do return __primitive("map indices", "chpl_realmType", numRealms);

  proc chpl_realmType(param id: int) do return __primitive("realm type", id);

  /* The `globalId` of a realm's first locale. */
  inline proc chpl_realmStart(id: int): int do return hostRealmStart(id: int(32));

  /* A group of locales that are all reached in one way. `on` a realm runs on its first locale. */
  pragma "plain data"
  record realm {
    /* Its position in `Realms`. */
    var id: int;

    /* Its entry of `realmTypes`. */
    proc rtype: string do return realmTypes(id);

    /* The number of its locales. */
    proc numLocales: int do return chpl_realmStart(id + 1) - chpl_realmStart(id);

    /* The indices of its `Locales`. */
    proc LocaleSpace do return {0..<this.numLocales};

    /* Its locales. */
    proc Locales do return chpl_localesFrom(chpl_realmStart(id), this.numLocales);

    proc hash(): uint do return chpl_hash(id);

    /* Writes REALM and its id. */
    proc serialize(writer, ref serializer) throws do writer.writeLiteral(chpl_text("REALM", id));
  }

  /* The indices of `Realms`. */
  const RealmSpace = {0..<numRealms};

  /* The realms on which the program runs. */
  const Realms = for id in RealmSpace do new realm(id);

  /* The number of locales of each realm. `--localesPerRealm=(1,4)` sets it when the program starts. */
  const localesPerRealm = for id in RealmSpace do new realm(id).numLocales;

  /* The realm in which this task runs. */
  inline proc thisRealm do return chpl_realmOf(here);

  inline proc chpl_realmOf(const ref x) {
    var id = 0;
    if x.type == realm then id = x.id;
    else if numRealms > 1 {
      const number = chpl_localeOf(x).globalId;
      for param later in 1..<numRealms do id += (number >= chpl_realmStart(later)): int;
    }
    return new realm(id);
  }

  proc chpl_localesFrom(first: int, count: int) {
    const all = for number in 0..<count do new locale(first + number);
    return all;
  }

  // A task's word `targets` is 0 until it is set. A positive one holds the first and the number of locales that follow
  // each other. A negative one is the place of a list on locale 0: the next list, the number, and then the locales.
  private param runLimit = 1 << 15, listAlignment = 8;

  private inline proc word(words: address, i: int) ref do return __primitive("at", int, words, i);

  private inline proc targetsWord ref {
    return __primitive("at", int(32), __primitive("worker state") + __primitive("worker offset", "targets"), 0);
  }

  pragma "never inline"
  private proc currentTargets(): int(32) do return targetsWord;

  pragma "never inline"
  proc chpl_exchangeTargets(targets: int(32)): int(32) {
    const outer = targetsWord;
    targetsWord = targets;
    return outer;
  }

  /*
    The locales of the innermost `on` that names a realm or an array of locales, and otherwise `Locales`. Distributions
    spread over them by default.
  */
  proc currentLocales {
    const targets: int = if chpl_isDistributed then currentTargets() else 0;
    if targets == 0 then return chpl_localesFrom(here.globalId - here.id, numLocales);
    if targets > 0 then return chpl_localesFrom(targets / runLimit, targets % runLimit);
    const list = chpl_atLocale((-targets * listAlignment): address, 0);
    const listed = for i in 0..<word(list, 1) do new locale(word(list, 2 + i));
    return listed;
  }

  proc chpl_setsTargets(const ref x) param {
    if isArray(x) then return x.eltType == locale;
    else return x.type == realm;
  }

  proc chpl_targetsOf(r: realm): int(32) do return chpl_targetsOf(r.Locales);

  proc chpl_targetsOf(const ref targets: [] locale): int(32) {
    const count = targets.size;
    if count == 0 then chpl_fail("'on' needs at least one locale, and this array is empty");
    const made = chpl_allocateZeroed((2 + count) * 8);
    defer chpl_release(made);
    word(made, 1) = count;
    var isRun = true;
    for (i, target) in zip(0.., for one in targets do one) {
      word(made, 2 + i) = target.globalId;
      isRun &&= target.globalId == word(made, 2) + i;
    }
    if isRun && word(made, 2) + count < runLimit then return (word(made, 2) * runLimit + count): int(32);
    var targetsWord: int(32);
    on new locale(0) do targetsWord = lists.find(made, 2 + count);
    return targetsWord;
  }

  proc chpl_firstTarget(targets: int(32)): int(32) {
    return (if targets > 0 then targets / runLimit else word(chpl_atLocale((-targets: int * listAlignment): address, 0), 2)): int(32);
  }

  /* A task that was begun inside an `on` may outlast it, so a list lasts as long as the program. Equal lists are one. */
  private record targetLists {
    var first: int;
    var guard: chpl_spinLock;

    proc deinit() {
      while first != 0 {
        const list = first: address;
        first = word(list, 0);
        chpl_releaseHere(list);
      }
    }

    proc ref find(wanted: address, words: int): int(32) {
      const made = chpl_allocate(words * 8);
      __primitive("copy bytes", made, wanted, words * 8);
      guard.lock();
      var list = first;
      while list != 0 && !areEqual(list: address, made, words) do list = word(list: address, 0);
      if list == 0 {
        word(made, 0) = first;
        list = made: int;
        first = list;
      } else {
        chpl_release(made);
      }
      guard.unlock();
      return (-list / listAlignment): int(32);
    }
  }

  private proc areEqual(a: address, b: address, words: int): bool {
    for i in 1..<words do
      if word(a, i) != word(b, i) then return false;
    return true;
  }

  private var lists: targetLists;
}
