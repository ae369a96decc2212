import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, fileErrorCause } from '../runtime/host/node.js';
import type { CompilerHost, LibraryIndex } from '../semantics/host.js';
import { CompileError } from '../syntax/diagnostic.js';
import type { SourceTree } from '../syntax/tree.js';

/** Reads the user's files, and the trees of lib/ that the build wrote to `libraryFolder`. It keeps the trees. */
export class FileHost implements CompilerHost {
  readonly libraryIndex: LibraryIndex;
  /** The user's files that were read. */
  readonly sources = new Set<string>();
  private readonly trees = new Map<string, SourceTree>();

  constructor(private readonly libraryFolder: string) {
    this.libraryIndex = JSON.parse(this.readBuilt('index')) as LibraryIndex;
  }

  readFile(path: string): Uint8Array | undefined {
    try {
      const bytes = readFileSync(path);
      this.sources.add(path);
      return bytes;
    } catch (error) {
      const code = errorCode(error);
      if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
      throw new CompileError(`cannot read '${path}': ${code === 'EISDIR' ? 'it is a folder' : fileErrorCause(error)}`);
    }
  }

  libraryTree(module: string): SourceTree {
    const tree = this.trees.get(module) ?? (JSON.parse(this.readBuilt(module)) as SourceTree);
    this.trees.set(module, tree);
    return tree;
  }

  private readBuilt(name: string): string {
    return readFileSync(join(this.libraryFolder, `${name}.json`), 'utf8');
  }
}
