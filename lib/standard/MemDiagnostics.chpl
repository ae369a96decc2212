/* How much memory a locale has. */
module MemDiagnostics {
  private extern proc hostHeapEnd(): int;

  /* The units in which an amount is given. Each is 1024 times the one before. */
  enum MemUnits { Bytes, KB, MB, GB }

  /* The size to which the locale's WebAssembly memory can grow. It is the same for all locales. */
  proc locale.physicalMemory(unit: MemUnits = MemUnits.Bytes, type retType = int(64)): retType {
    return hostHeapEnd(): retType / (1 << (10 * __primitive("enum order", unit): int)): retType;
  }
}
