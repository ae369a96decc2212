import type { SourceTree } from '../syntax/tree.js';

/** What the build records about lib/, so that a module's tree is loaded only when it is needed. */
export interface LibraryIndex {
  /** Each module's file, as a path below lib/. */
  readonly modules: Readonly<Record<string, string>>;
  /** For each name that the modules of lib/internal and lib/compat declare, as a symbol or a method: those modules. */
  readonly automatic: Readonly<Record<string, readonly string[]>>;
}

/** The compiler's only way to the outside. */
export interface CompilerHost {
  /** The bytes of a file, or nothing if there is no such file. Throws a CompileError if it cannot be read. */
  readFile(path: string): Uint8Array | undefined;
  readonly libraryIndex: LibraryIndex;
  /** The tree of a module that the index lists. */
  libraryTree(module: string): SourceTree;
}
