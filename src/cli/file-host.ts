import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, fileErrorCause } from '../runtime/host/node.js';
import type { CompilerHost, LibraryIndex } from '../semantics/host.js';
import { CompileError } from '../syntax/diagnostic.js';
import { restoreTree } from '../syntax/stored-trees.js';
import type { SourceTree } from '../syntax/tree.js';
import { isMissing, type Input } from './inputs.js';

/** Reads the user's files, and the trees of lib/ that the build wrote to `libraryFolder`. It keeps the trees. */
export class FileHost implements CompilerHost {
  readonly libraryIndex: LibraryIndex;
  /** What this compilation has found at each path. */
  readonly inputs = new Map<string, Input>();
  /** A compilation sees one state of each path, however often it asks. */
  private readonly contents = new Map<string, Uint8Array | undefined>();
  private readonly trees = new Map<string, SourceTree>();

  constructor(private readonly libraryFolder: string) {
    this.libraryIndex = JSON.parse(this.readBuilt('index')) as LibraryIndex;
  }

  beginCompilation(): void {
    this.inputs.clear();
    this.contents.clear();
  }

  readFile(path: string): Uint8Array | undefined {
    if (!this.contents.has(path)) this.contents.set(path, this.readAnew(path));
    return this.contents.get(path);
  }

  private readAnew(path: string): Uint8Array | undefined {
    try {
      const isFile = statSync(path).isFile();
      const bytes = readFileSync(path);
      this.inputs.set(path, isFile ? bytes : 'other');
      return bytes;
    } catch (error) {
      this.inputs.set(path, isMissing(error) ? 'missing' : 'other');
      if (isMissing(error)) return undefined;
      const cause = errorCode(error) === 'EISDIR' ? 'it is a folder' : fileErrorCause(error);
      throw new CompileError(`cannot read '${path}': ${cause}`);
    }
  }

  libraryTree(module: string): SourceTree {
    const tree = this.trees.get(module) ?? restoreTree(this.readBuilt(module));
    this.trees.set(module, tree);
    return tree;
  }

  private readBuilt(name: string): string {
    return readFileSync(join(this.libraryFolder, `${name}.json`), 'utf8');
  }
}
