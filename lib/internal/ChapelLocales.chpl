/* Locales. A program has one. */
module ChapelLocales {
  private extern proc hostWorkerCount(): int;
  private extern proc hostDataParTasks(): int;

  /* A unit of the machine that has memory and runs tasks. */
  record _locale {
    /* Its position in `Locales`. */
    var id: int;

    /* Its name. */
    proc name: string do return chpl_text("LOCALE", id);

    /* How many tasks it can run at once. */
    proc maxTaskPar: int do return hostWorkerCount();

    /* The number of processing units that it uses. */
    proc numPUs(logical: bool = false, accessible: bool = true): int do return hostWorkerCount();

    proc hash(): uint do return chpl_hash(id);

    /* Writes its name. */
    proc serialize(writer, ref serializer) throws do writer.writeLiteral(name);
  }

  /* The locale on which this task runs. */
  inline proc here do return new _locale(0);

  /* The number of locales. */
  const numLocales = 1;

  /* The indices of `Locales`. */
  const LocaleSpace = {0..<numLocales};

  /* The locales on which the program runs. */
  const Locales = for id in LocaleSpace do new _locale(id);

  /* How many tasks a data-parallel loop uses. 0 stands for one on each core. */
  proc dataParTasksPerLocale: int do return hostDataParTasks();

  /* Whether a data-parallel loop ignores the tasks that are running when it chooses how many to use. */
  param dataParIgnoreRunningTasks = false;

  /* The fewest iterations that a task of a data-parallel loop gets. */
  param dataParMinGranularity = 1;

  inline proc chpl_localeOf(const ref x) do return here;

  inline proc chpl_localeNumber(const ref x): int(32) {
    if x.type == _locale then return x.id: int(32);
    else return chpl_localeOf(x).id: int(32);
  }
}
