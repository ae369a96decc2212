import type { HostFunctions, WorkerServices } from '../imports.js';
import { areSystemFiles, errorNumber, FileError, type OpenMode } from './file-system.js';

type FileFunctions = Pick<HostFunctions, Extract<keyof HostFunctions, `hostFile${string}` | `hostPath${string}`>>;

const STANDARD_INPUT = 0;
/** In the order of lib/'s `ioMode`. */
const OPEN_MODES: readonly OpenMode[] = ['r', 'w', 'r+', 'w+', 'a'];

/** The action's result, or 0 if it has none, or the negated number of its error. */
function attempt(action: () => number | bigint | void): bigint {
  try {
    return BigInt(action() ?? 0);
  } catch (thrown) {
    const number = errorNumber(thrown);
    if (number === undefined) throw thrown;
    return BigInt(-number);
  }
}

function offsetOf(offset: bigint): number | undefined {
  if (offset > Number.MAX_SAFE_INTEGER) throw new FileError('EINVAL');
  return offset < 0 ? undefined : Number(offset);
}

function idOf(id: bigint): number {
  if (id < -1 || id >= 2 ** 32) throw new FileError('EINVAL');
  return Number(id);
}

export function fileImports({ memory, output, files, unwritten }: WorkerServices): FileFunctions {
  const encoder = new TextEncoder();
  const pathAt = (text: number, length: bigint) => {
    const path = memory.readText(text, length);
    if (path === '') throw new FileError('ENOENT');
    if (path.includes('\0')) throw new FileError('EINVAL');
    return path;
  };
  const system = () => {
    if (!areSystemFiles(files)) throw new FileError('ENOSYS');
    return files;
  };

  return {
    hostFileOpen: (path, length, mode) => attempt(() => files.open(pathAt(path, length), OPEN_MODES[mode])),
    hostFileOpenTemporary: () => attempt(() => files.openTemporary()),
    hostFileClose: (descriptor) => attempt(() => files.close(descriptor)),
    hostFileRead(descriptor, buffer, capacity, offset) {
      // A prompt must be seen before the program waits for its answer.
      if (descriptor === STANDARD_INPUT) output.flush();
      return attempt(() => files.read(descriptor, memory.part(buffer, Number(capacity)), offsetOf(offset)));
    },
    hostFileWrite: (descriptor, bytes, length, offset) =>
      attempt(() => files.write(descriptor, memory.part(bytes, Number(length)), offsetOf(offset))),
    hostFileSize: (descriptor) =>
      attempt(() => {
        const size = files.size(descriptor);
        if (size === undefined) throw new FileError('ESPIPE');
        return size;
      }),
    hostFileSync: (descriptor) => attempt(() => files.sync(descriptor)),
    hostFileWatch: (note) => unwritten.watch(note),
    hostFileForget: (slot) => unwritten.forget(slot),

    hostPathStatus: (path, length, followsLinks, result) =>
      attempt(() => {
        const { mode, size, dev, ino, uid, gid } = files.status(pathAt(path, length), followsLinks !== 0);
        memory.writeIntegers(result, [mode, size, dev, ino, uid, gid]);
      }),
    hostPathList: (path, length, buffer, capacity) =>
      attempt(() => memory.fill(buffer, capacity, encoder.encode(files.list(pathAt(path, length)).join('/')))),
    hostPathResolve: (path, length, buffer, capacity) =>
      attempt(() => memory.fill(buffer, capacity, encoder.encode(files.realPath(pathAt(path, length))))),
    hostPathRemove: (path, length) => attempt(() => files.remove(pathAt(path, length))),
    hostPathRename: (from, fromLength, to, toLength) =>
      attempt(() => files.rename(pathAt(from, fromLength), pathAt(to, toLength))),
    hostPathLink: (target, targetLength, path, length) =>
      attempt(() => files.link(pathAt(target, targetLength), pathAt(path, length))),
    hostPathPermit: (path, length, permissions) =>
      attempt(() => files.setPermissions(pathAt(path, length), permissions & 0o7777)),
    hostPathMakeDirectory: (path, length, permissions) =>
      attempt(() => files.makeDirectory(pathAt(path, length), permissions & 0o7777)),
    hostPathOwn: (path, length, user, group) =>
      attempt(() => system().setOwners(pathAt(path, length), idOf(user), idOf(group))),
    hostPathCopyTimes: (from, fromLength, to, toLength) =>
      attempt(() => system().copyTimes(pathAt(from, fromLength), pathAt(to, toLength))),
    hostPathMask: (mask) => attempt(() => system().setMask(mask & 0o777)),
    hostPathVariable: (name, length, buffer, capacity) =>
      attempt(() => {
        const value = system().variable(pathAt(name, length));
        return value === undefined ? -1 : memory.fill(buffer, capacity, encoder.encode(value));
      }),
    hostPathEnter: (path, length) => attempt(() => files.changeDirectory(pathAt(path, length))),
  };
}
