/** Files that lie in the main thread's memory. There are no symbolic links, and permissions are only kept. */
import { FileError, type FileStatus, type FileSystem, type OpenMode } from '../io/file-system.js';

const MOST_FILE_BYTES = 1 << 30;
const [DIRECTORY_KIND, FILE_KIND] = [0o040000, 0o100000];
const FIRST_DESCRIPTOR = 3;

interface Entry {
  readonly number: number;
  permissions: number;
  /** Only a directory has these. */
  readonly children?: Map<string, Entry>;
  bytes: Uint8Array;
  size: number;
}

interface OpenFile {
  readonly entry: Entry;
  readonly mode: OpenMode;
  /** How far a stream has been read. */
  cursor: number;
}

const bytesOf = (contents: string | Uint8Array) =>
  typeof contents === 'string' ? new TextEncoder().encode(contents) : new Uint8Array(contents);

export class MemoryFiles implements FileSystem {
  private entries = 0;
  private readonly root = this.newEntry(true);
  private directory: readonly string[] = [];
  private readonly opened = new Map<number, OpenFile>();
  private nextDescriptor = FIRST_DESCRIPTOR;

  /** The directories of the given paths are made as needed. */
  constructor(given: Readonly<Record<string, string | Uint8Array>>, input: string | Uint8Array) {
    this.opened.set(0, { entry: this.newEntry(false, bytesOf(input)), mode: 'r', cursor: 0 });
    for (const [path, contents] of Object.entries(given)) {
      const names = this.namesOf(path);
      let { children } = this.root;
      for (const [at, name] of names.entries()) {
        const isLast = at === names.length - 1;
        if (!children || (isLast && children.has(name))) throw new TypeError(`the file '${path}' clashes with another`);
        if (!children.has(name)) children.set(name, this.newEntry(!isLast, isLast ? bytesOf(contents) : undefined));
        children = children.get(name)?.children;
      }
    }
  }

  /** Every file, by its path from the root. */
  contents(): Record<string, Uint8Array> {
    const below = ({ children, bytes, size }: Entry, path: string): [string, Uint8Array][] =>
      children
        ? [...children].flatMap(([name, child]) => below(child, path ? `${path}/${name}` : name))
        : [[path, bytes.slice(0, size)]];
    return Object.fromEntries(below(this.root, ''));
  }

  private newEntry(isDirectory: boolean, bytes = new Uint8Array()): Entry {
    const children = isDirectory ? new Map<string, Entry>() : undefined;
    return { number: ++this.entries, permissions: isDirectory ? 0o755 : 0o644, children, bytes, size: bytes.length };
  }

  private namesOf(path: string): string[] {
    const names = path.startsWith('/') ? [] : [...this.directory];
    for (const name of path.split('/')) {
      if (name === '..') names.pop();
      else if (name !== '' && name !== '.') names.push(name);
    }
    return names;
  }

  private entryAt(names: readonly string[]): Entry {
    return names.reduce((entry, name) => childrenOf(entry).get(name) ?? fail('ENOENT'), this.root);
  }

  private placeOf(path: string): { siblings: Map<string, Entry>; name: string } {
    const names = this.namesOf(path);
    const name = names.pop() ?? fail('EISDIR');
    return { siblings: childrenOf(this.entryAt(names)), name };
  }

  private fileOf(descriptor: number): OpenFile {
    return this.opened.get(descriptor) ?? fail('EBADF');
  }

  private remember(entry: Entry, mode: OpenMode): number {
    this.opened.set(this.nextDescriptor, { entry, mode, cursor: 0 });
    return this.nextDescriptor++;
  }

  open(path: string, mode: OpenMode): number {
    const { siblings, name } = this.placeOf(path);
    const entry = siblings.get(name) ?? (mode.startsWith('r') ? fail('ENOENT') : this.newEntry(false));
    if (entry.children) fail('EISDIR');
    if (mode.startsWith('w')) Object.assign(entry, { bytes: new Uint8Array(), size: 0 });
    siblings.set(name, entry);
    return this.remember(entry, mode);
  }

  openTemporary(): number {
    return this.remember(this.newEntry(false), 'w+');
  }

  close(descriptor: number): void {
    if (!this.opened.delete(descriptor)) fail('EBADF');
  }

  read(descriptor: number, target: Uint8Array, offset: number | undefined): number {
    const file = this.fileOf(descriptor);
    if (file.mode === 'w' || file.mode === 'a') fail('EBADF');
    const start = offset ?? file.cursor;
    const part = file.entry.bytes.subarray(start, Math.min(file.entry.size, start + target.length));
    target.set(part);
    file.cursor = start + part.length;
    return part.length;
  }

  write(descriptor: number, source: Uint8Array, offset: number | undefined): void {
    const { entry, mode } = this.fileOf(descriptor);
    if (mode === 'r') fail('EBADF');
    const start = mode === 'a' ? entry.size : (offset ?? entry.size);
    const end = start + source.length;
    if (end > MOST_FILE_BYTES) fail('EFBIG');
    if (end > entry.bytes.length) {
      const larger = new Uint8Array(Math.min(MOST_FILE_BYTES, Math.max(end, 2 * entry.bytes.length)));
      larger.set(entry.bytes);
      entry.bytes = larger;
    }
    entry.bytes.set(source, start);
    entry.size = Math.max(entry.size, end);
  }

  size(descriptor: number): number | undefined {
    return descriptor === 0 ? undefined : this.fileOf(descriptor).entry.size;
  }

  sync(descriptor: number): void {
    this.fileOf(descriptor);
  }

  status(path: string): FileStatus {
    const { children, permissions, size, number } = this.entryAt(this.namesOf(path));
    const mode = BigInt((children ? DIRECTORY_KIND : FILE_KIND) | permissions);
    return { mode, size: BigInt(size), dev: 0n, ino: BigInt(number), uid: 0n, gid: 0n };
  }

  list(path: string): string[] {
    return [...childrenOf(this.entryAt(this.namesOf(path))).keys()].sort();
  }

  realPath(path: string): string {
    const names = this.namesOf(path);
    this.entryAt(names);
    return `/${names.join('/')}`;
  }

  remove(path: string): void {
    const { siblings, name } = this.placeOf(path);
    if ((siblings.get(name) ?? fail('ENOENT')).children?.size) fail('ENOTEMPTY');
    siblings.delete(name);
  }

  rename(from: string, to: string): void {
    const [source, target] = [this.placeOf(from), this.placeOf(to)];
    const entry = source.siblings.get(source.name) ?? fail('ENOENT');
    const replaced = target.siblings.get(target.name);
    if (replaced === entry) return;
    if (this.namesOf(from).every((name, at) => name === this.namesOf(to)[at])) fail('EINVAL');
    if (replaced && !replaced.children !== !entry.children) fail(entry.children ? 'ENOTDIR' : 'EISDIR');
    if (replaced?.children?.size) fail('ENOTEMPTY');
    source.siblings.delete(source.name);
    target.siblings.set(target.name, entry);
  }

  link(): void {
    fail('ENOSYS');
  }

  setPermissions(path: string, permissions: number): void {
    this.entryAt(this.namesOf(path)).permissions = permissions;
  }

  makeDirectory(path: string, permissions: number): void {
    if (this.namesOf(path).length === 0) fail('EEXIST');
    const { siblings, name } = this.placeOf(path);
    if (siblings.has(name)) fail('EEXIST');
    siblings.set(name, { ...this.newEntry(true), permissions });
  }

  changeDirectory(path: string): void {
    const names = this.namesOf(path);
    childrenOf(this.entryAt(names));
    this.directory = names;
  }
}

function childrenOf({ children }: Entry): Map<string, Entry> {
  return children ?? fail('ENOTDIR');
}

function fail(code: string): never {
  throw new FileError(code);
}
