/** What a worker needs from its host to reach files. */

/** As in C's `fopen`. */
export type OpenMode = 'r' | 'w' | 'r+' | 'w+' | 'a';

export interface FileStatus {
  /** The kind and the permissions, in the bits of POSIX's `st_mode`. */
  readonly mode: bigint;
  readonly size: bigint;
  readonly dev: bigint;
  readonly ino: bigint;
  readonly uid: bigint;
  readonly gid: bigint;
}

/**
 * Descriptors and the working directory are the same for all workers of a run. Descriptor 0 is standard input, and 1
 * and 2 are never given out. A call that fails throws an error whose `code` is a name of POSIX, such as `ENOENT`.
 */
export interface FileSystem {
  open(path: string, mode: OpenMode): number;
  /** A file without a name, for reading and writing, that is gone once it is closed. */
  openTemporary(): number;
  close(descriptor: number): void;
  /** Gives the number of bytes read, which is 0 only at the end. A stream is read without an offset. */
  read(descriptor: number, target: Uint8Array, offset: number | undefined): number;
  /** Writes all the bytes. */
  write(descriptor: number, source: Uint8Array, offset: number | undefined): void;
  /** Missing for a stream, which has no offsets. */
  size(descriptor: number): number | undefined;
  sync(descriptor: number): void;

  status(path: string, followsLinks: boolean): FileStatus;
  /** Sorted. */
  list(path: string): string[];
  realPath(path: string): string;
  /** Removes a file, a link or an empty directory. */
  remove(path: string): void;
  rename(from: string, to: string): void;
  link(target: string, path: string): void;
  setPermissions(path: string, permissions: number): void;
  makeDirectory(path: string, permissions: number): void;
  changeDirectory(path: string): void;
}

/** What only the files of an operating system can do. */
export interface SystemFiles extends FileSystem {
  /** One that is -1 stays as it is. */
  setOwners(path: string, user: number, group: number): void;
  copyTimes(from: string, to: string): void;
  /** Sets the permissions that new files do not get, and gives the mask that it replaces. */
  setMask(mask: number): number;
  /** A variable of the environment. */
  variable(name: string): string | undefined;
}

export function areSystemFiles(files: FileSystem): files is SystemFiles {
  return 'setOwners' in files;
}

export class FileError extends Error {
  constructor(readonly code: string) {
    super(code);
  }
}

/** Linux's numbers, on every host. lib/standard/OS.chpl has the same. */
const ERROR_NUMBERS = new Map<unknown, number>(
  Object.entries({
    EPERM: 1,
    ENOENT: 2,
    EIO: 5,
    EBADF: 9,
    EACCES: 13,
    EBUSY: 16,
    EEXIST: 17,
    EXDEV: 18,
    ENOTDIR: 20,
    EISDIR: 21,
    EINVAL: 22,
    EMFILE: 24,
    EFBIG: 27,
    ENOSPC: 28,
    ESPIPE: 29,
    EROFS: 30,
    EPIPE: 32,
    ENAMETOOLONG: 36,
    ENOSYS: 38,
    ENOTEMPTY: 39,
    ELOOP: 40,
  }),
);
const INPUT_OUTPUT_ERROR = 5;

/** Missing if what was thrown is not the failure of a file operation. */
export function errorNumber(thrown: unknown): number | undefined {
  if (!(thrown instanceof Error && 'code' in thrown)) return undefined;
  return ERROR_NUMBERS.get(thrown.code) ?? INPUT_OUTPUT_ERROR;
}
