/* How much memory a locale has, and how much of it is in use. No flag is needed to turn the counting on. */
module MemDiagnostics {
  private extern proc hostHeapEnd(): int;

  /* The units in which an amount is given. Each is 1024 times the one before. */
  enum MemUnits { Bytes, KB, MB, GB }

  /* The size to which the locale's WebAssembly memory can grow. It is the same for all locales. */
  proc locale.physicalMemory(unit: MemUnits = MemUnits.Bytes, type retType = int(64)): retType {
    return (hostHeapEnd(): real / (1 << (10 * __primitive("enum order", unit): int))): retType;
  }

  /*
    The bytes that this locale has allocated and not freed, as the allocator rounds them: a block of more than 16 KiB
    takes a multiple of 64 KiB. Small blocks that other workers have freed and keep for reuse count too.
  */
  proc memoryUsed(): uint(64) do return chpl_heapUse()(0): uint;

  /* Writes `memoryUsed()`, and the most that this locale's heap has spanned. */
  proc printMemAllocStats() {
    const (used, span) = chpl_heapUse();
    writeln("memStats: Allocated Now:              ", used, "\nmemStats: Allocation High Water Mark: ", span);
  }

  private proc refuse(param name: string) {
    compilerError("not supported: '", name, "', since the allocator keeps no record of single allocations");
  }

  /* Not supported. */
  proc printMemAllocs(thresh = 0) do refuse("printMemAllocs");

  /* Not supported. */
  proc printMemAllocsByType() do refuse("printMemAllocsByType");

  /* Not supported. */
  proc allocations(loc: locale = here) do refuse("allocations");

  /* Not supported. */
  proc startVerboseMem() do refuse("startVerboseMem");

  /* Not supported. */
  proc stopVerboseMem() do refuse("stopVerboseMem");

  /* Not supported. */
  proc startVerboseMemHere() do refuse("startVerboseMemHere");

  /* Not supported. */
  proc stopVerboseMemHere() do refuse("stopVerboseMemHere");
}
