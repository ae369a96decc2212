/* The settings with which a program is compiled, under the names of upstream's environment variables. */
module ChplConfig {
  /* How locales communicate: "none" if the program has no `on` and no distribution, and otherwise "wasm". */
  param CHPL_COMM = if chpl_isDistributed then "wasm" else "none";

  /* The system, the instruction set and the code generator that the program is compiled for. */
  param CHPL_TARGET_PLATFORM = "wasm", CHPL_TARGET_ARCH = "wasm32", CHPL_TARGET_COMPILER = "binaryen";

  /* The processor that the code is tuned for. */
  param CHPL_TARGET_CPU = "none";

  /* A locale has no sublocales. */
  param CHPL_LOCALE_MODEL = "flat";

  /* What runs tasks, allocates memory and performs atomic operations. */
  param CHPL_TASKS = "wasm", CHPL_MEM = "wasm", CHPL_ATOMICS = "wasm";

  /* Parts of upstream that a program compiled here does not have. */
  param CHPL_COMM_SUBSTRATE = "none", CHPL_GASNET_SEGMENT = "none", CHPL_NETWORK_ATOMICS = "none",
        CHPL_LAUNCHER = "none", CHPL_GMP = "none", CHPL_HWLOC = "none", CHPL_RE2 = "none", CHPL_LLVM = "none",
        CHPL_UNWIND = "none", CHPL_GPU = "none";
}
