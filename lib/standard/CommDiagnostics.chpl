/* Counts of the communication that each locale starts. */
module CommDiagnostics {
  private extern proc hostCount(id: int(32), kind: int(32)): int;
  private extern proc hostSetCounting(id: int(32), isCounting: int(32));
  private extern proc hostResetCounts(id: int(32));

  /* One locale's counts. Every message waits for its answer, so the non-blocking ones stay 0. */
  record commDiagnostics {
    var get, get_nb, put, put_nb, test_nb, wait_nb, try_nb, amo, execute_on, execute_on_fast, execute_on_nb: uint;
    var cache_get_hits, cache_get_misses, cache_put_hits, cache_put_misses: uint;

    /* Writes the counts that are not 0. */
    proc serialize(writer, ref serializer) throws {
      var isFirst = true;
      writer.writeLiteral("(");
      for param i in 0..<__primitive("field count", this.type) {
        if __primitive("field", this, i) != 0 {
          writer.write(if isFirst then "" else ", ", __primitive("field name", this.type, i), " = ", __primitive("field", this, i));
          isFirst = false;
        }
      }
      writer.writeLiteral(if isFirst then "<no communication>)" else ")");
    }
  }

  private proc countsOf(id: int) {
    proc count(kind: int(32)) do return hostCount(id: int(32), kind): uint;
    return new commDiagnostics(get = count(0), put = count(1), amo = count(2), execute_on = count(3),
                               cache_get_hits = count(4), cache_get_misses = count(5),
                               cache_put_hits = count(6), cache_put_misses = count(7));
  }

  /* These start, stop, clear and give the counts: of every locale, or of this one. */
  proc startCommDiagnostics() do for id in 0..<totalLocales do hostSetCounting(id: int(32), 1);
  proc stopCommDiagnostics() do for id in 0..<totalLocales do hostSetCounting(id: int(32), 0);
  proc resetCommDiagnostics() do for id in 0..<totalLocales do hostResetCounts(id: int(32));

  proc getCommDiagnostics() {
    const all = for id in 0..<totalLocales do countsOf(id);
    return all;
  }

  /* Writes the counts as a Markdown table, with a row for each locale. */
  proc printCommDiagnosticsTable(printEmptyColumns = false) {
    const all = getCommDiagnostics();
    var lines: [-2..<totalLocales] string = "|";
    proc addColumn(title: string, const ref values) {
      const width = max(title.size, max reduce [value in values] (value: string).size);
      proc cell(text: string) do return " " * (width - text.size + 1) + text + " |";
      lines[-2] += cell(title);
      lines[-1] += cell("-" * (width - 1) + ":");
      for (id, value) in zip(0.., values) do lines[id] += cell(value: string);
    }
    addColumn("locale", 0..<totalLocales);
    for param i in 0..<__primitive("field count", commDiagnostics) {
      const values = for counts in all do __primitive("field", counts, i);
      if printEmptyColumns || (max reduce values) != 0 then addColumn(__primitive("field name", commDiagnostics, i), values);
    }
    for line in lines do writeln(line);
  }

  proc startCommDiagnosticsHere() do hostSetCounting(here.globalId: int(32), 1);
  proc stopCommDiagnosticsHere() do hostSetCounting(here.globalId: int(32), 0);
  proc resetCommDiagnosticsHere() do hostResetCounts(here.globalId: int(32));
  proc getCommDiagnosticsHere() do return countsOf(here.globalId);
}
