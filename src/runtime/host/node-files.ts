/**
 * Node's files. Each worker calls the system itself, so what they share lies in one buffer: which descriptors are open,
 * which one is standard input, and the working directory and the mask of permissions, which a thread cannot change for
 * its process.
 */
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { isAbsolute, join, sep } from 'node:path';
import { FileError, type FileStatus, type OpenMode, type SystemFiles } from '../io/file-system.js';
import { lock, unlock } from '../lock.js';
import type { FileSession } from './host.js';

// Words of the header.
const LOCK = 0;
const INPUT = 1;
const DIRECTORY_LENGTH = 2;
const IS_POLLED = 3;
/** The permissions that new files may get, with `IS_MASKED`; or 0 while the process's own mask holds. */
const ALLOWED = 4;

const IS_MASKED = 0o1000;
const HEADER_BYTES = 20;
const DIRECTORY_BYTES = 1 << 15;
const DESCRIPTORS = 1 << 16;
const NO_INPUT = -1;
const MOST_BYTES_AT_ONCE = 1 << 30;
const [SHORTEST_NAP, LONGEST_NAP, NAP_GROWTH] = [0.02, 20, 1.25];

/** Where standard input comes from. */
export type Input = 'inherited' | 'empty' | { readonly path: string };

export function beginFileSession(input: Input): FileSession {
  const shared = new SharedArrayBuffer(HEADER_BYTES + DIRECTORY_BYTES + DESCRIPTORS);
  const files = new NodeFiles(shared);
  files.setInput(input);
  return { shared, system: files, end: () => files.closeAll() };
}

export class NodeFiles implements SystemFiles {
  private readonly header: Int32Array;
  private readonly directory: Buffer;
  private readonly isOpen: Uint8Array;

  constructor(shared: SharedArrayBuffer) {
    this.header = new Int32Array(shared, 0, HEADER_BYTES / 4);
    this.directory = Buffer.from(shared, HEADER_BYTES, DIRECTORY_BYTES);
    this.isOpen = new Uint8Array(shared, HEADER_BYTES + DIRECTORY_BYTES);
  }

  setInput(input: Input): void {
    this.header[INPUT] = input === 'inherited' ? 0 : input === 'empty' ? NO_INPUT : this.open(input.path, 'r');
  }

  closeAll(): void {
    for (let descriptor = -1; (descriptor = this.isOpen.indexOf(1, descriptor + 1)) >= 0;) {
      this.isOpen[descriptor] = 0;
      try {
        fs.closeSync(descriptor);
      } catch {
        // The run is over, so nobody is left to tell.
      }
    }
  }

  open(path: string, mode: OpenMode): number {
    const located = this.located(path);
    const allowed = Atomics.load(this.header, ALLOWED);
    const isMasked = allowed !== 0 && !fs.existsSync(located);
    const descriptor = fs.openSync(located, mode, isMasked ? allowed & 0o666 : 0o666);
    if (isMasked) fs.fchmodSync(descriptor, allowed & 0o666);
    const refusal = descriptor >= DESCRIPTORS ? 'EMFILE' : fs.fstatSync(descriptor).isDirectory() && 'EISDIR';
    if (refusal) {
      fs.closeSync(descriptor);
      throw new FileError(refusal);
    }
    Atomics.store(this.isOpen, descriptor, 1);
    return descriptor;
  }

  openTemporary(): number {
    const folder = fs.mkdtempSync(join(tmpdir(), 'chplw-'));
    try {
      return this.open(join(folder, 'file'), 'w+');
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  }

  close(descriptor: number): void {
    Atomics.store(this.isOpen, this.checked(descriptor), 0);
    fs.closeSync(descriptor);
  }

  read(descriptor: number, target: Uint8Array, offset: number | undefined): number {
    const source = descriptor === 0 ? this.header[INPUT] : this.checked(descriptor);
    if (source === NO_INPUT) return 0;
    if (source === 0 && Atomics.exchange(this.header, IS_POLLED, 1) === 0) unblockInput();
    return patiently(() => fs.readSync(source, target, 0, Math.min(target.length, MOST_BYTES_AT_ONCE), offset ?? null));
  }

  write(descriptor: number, source: Uint8Array, offset: number | undefined): void {
    for (let done = 0; done < source.length;) {
      const length = Math.min(source.length - done, MOST_BYTES_AT_ONCE);
      done += fs.writeSync(this.checked(descriptor), source, done, length, offset === undefined ? null : offset + done);
    }
  }

  size(descriptor: number): number | undefined {
    if (descriptor === 0) return undefined;
    const status = fs.fstatSync(this.checked(descriptor));
    return status.isFile() ? status.size : undefined;
  }

  sync(descriptor: number): void {
    fs.fsyncSync(this.checked(descriptor));
  }

  status(path: string, followsLinks: boolean): FileStatus {
    return (followsLinks ? fs.statSync : fs.lstatSync)(this.located(path), { bigint: true });
  }

  list(path: string): string[] {
    return fs.readdirSync(this.located(path)).sort();
  }

  realPath(path: string): string {
    return fs.realpathSync.native(this.located(path));
  }

  remove(path: string): void {
    const located = this.located(path);
    if (fs.lstatSync(located).isDirectory()) fs.rmdirSync(located);
    else fs.unlinkSync(located);
  }

  rename(from: string, to: string): void {
    fs.renameSync(this.located(from), this.located(to));
  }

  link(target: string, path: string): void {
    fs.symlinkSync(target, this.located(path));
  }

  setPermissions(path: string, permissions: number): void {
    fs.chmodSync(this.located(path), permissions);
  }

  makeDirectory(path: string, permissions: number): void {
    const allowed = Atomics.load(this.header, ALLOWED);
    const kept = allowed === 0 ? permissions : permissions & (allowed | 0o7000);
    fs.mkdirSync(this.located(path), kept);
    if (allowed !== 0) fs.chmodSync(this.located(path), kept);
  }

  setOwners(path: string, user: number, group: number): void {
    fs.chownSync(this.located(path), user, group);
  }

  copyTimes(from: string, to: string): void {
    const { atimeMs, mtimeMs } = fs.statSync(this.located(from));
    fs.utimesSync(this.located(to), atimeMs / 1000, mtimeMs / 1000);
  }

  setMask(mask: number): number {
    const before = Atomics.exchange(this.header, ALLOWED, IS_MASKED | (~mask & 0o777));
    return before === 0 ? process.umask() : ~before & 0o777;
  }

  variable(name: string): string | undefined {
    return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  }

  changeDirectory(path: string): void {
    const real = this.realPath(path);
    if (!fs.statSync(real).isDirectory()) throw new FileError('ENOTDIR');
    lock(this.header, LOCK);
    this.header[DIRECTORY_LENGTH] = this.directory.write(real);
    unlock(this.header, LOCK);
  }

  /** Joins without normalizing: what `..` means after a link is for the system to say. */
  private located(path: string): string {
    lock(this.header, LOCK);
    const directory = this.directory.toString('utf8', 0, this.header[DIRECTORY_LENGTH]);
    unlock(this.header, LOCK);
    return directory === '' || isAbsolute(path) ? path : directory + sep + path;
  }

  /** The process has descriptors that are not the program's. */
  private checked(descriptor: number): number {
    if (this.isOpen[descriptor] !== 1) throw new FileError('EBADF');
    return descriptor;
  }
}

/**
 * A process cannot end while a thread waits in the system's `read`. Opening a stream on a pipe or a terminal sets it not
 * to block, until the process ends. The stream reads nothing, since a worker never returns to its event loop.
 */
function unblockInput(): void {
  // Few programs need these two, which take a while to load.
  const require = createRequire(process.execPath);
  const net: typeof import('node:net') = require('node:net');
  const tty: typeof import('node:tty') = require('node:tty');
  try {
    if (process.platform !== 'win32')
      void (tty.isatty(0) ? new tty.ReadStream(0) : new net.Socket({ fd: 0, writable: false }));
  } catch {
    // It is a file, which never keeps a reader waiting.
  }
}

/** On Windows the end of a pipe is an error. */
function patiently(read: () => number): number {
  for (let nap = SHORTEST_NAP; ; nap = Math.min(nap * NAP_GROWTH, LONGEST_NAP)) {
    try {
      return read();
    } catch (error) {
      const code = error instanceof Error && 'code' in error ? error.code : undefined;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, nap);
    }
  }
}
