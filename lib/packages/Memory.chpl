/* The place of `MemDiagnostics` in Chapel 1.30 and before. */
module Memory {
  /* Now `MemDiagnostics`. */
  module Diagnostics {
    public use MemDiagnostics;
  }
}
