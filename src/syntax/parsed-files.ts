import { parse } from './parser.js';
import { decodeSource } from './source.js';
import type { SourceTree } from './tree.js';

interface Parsed {
  readonly text: string;
  readonly tree: SourceTree;
}

/** Parses a file again only if its text has changed since this compilation, or the one before, last asked for it. */
export class ParsedFiles {
  private current = new Map<string, Parsed>();
  private previous = new Map<string, Parsed>();

  beginCompilation(): void {
    this.previous = this.current;
    this.current = new Map();
  }

  treeOf(bytes: Uint8Array, file: string): SourceTree {
    const text = decodeSource(bytes, file);
    const known = this.current.get(file) ?? this.previous.get(file);
    const parsed = known?.text === text ? known : { text, tree: parse(text, file) };
    this.current.set(file, parsed);
    return parsed.tree;
  }
}
