/** A worker's way to the files that the main thread holds. Bytes are read and written in the locale's own memory. */
import { FileError, type FileSystem } from '../io/file-system.js';
import type { Ask, Question, Reply } from './mailbox.js';

const isDigits = (key: string) => ['mode', 'size', 'dev', 'ino', 'uid', 'gid'].includes(key);

export function askedFiles(ask: Ask): FileSystem {
  const asked =
    <Method extends keyof FileSystem>(method: Method) =>
    (...operands: Parameters<FileSystem[Method]>): ReturnType<FileSystem[Method]> => {
      const reply = ask({ topic: 'file', method, operands });
      if (reply && 'failure' in reply) throw new FileError(reply.failure);
      const text = new TextDecoder().decode(reply);
      const revive = (key: string, value: string) => (isDigits(key) ? BigInt(value) : value);
      return (JSON.parse(text, revive) as { result: ReturnType<FileSystem[Method]> }).result;
    };
  return {
    open: asked('open'),
    openTemporary: asked('openTemporary'),
    close: asked('close'),
    read: asked('read'),
    write: asked('write'),
    size: asked('size'),
    sync: asked('sync'),
    status: asked('status'),
    list: asked('list'),
    realPath: asked('realPath'),
    remove: asked('remove'),
    rename: asked('rename'),
    link: asked('link'),
    setPermissions: asked('setPermissions'),
    makeDirectory: asked('makeDirectory'),
    changeDirectory: asked('changeDirectory'),
  };
}

/** The main thread's end. */
export function answerFileQuestion(files: FileSystem, { method, operands }: Question & { topic: 'file' }): Reply {
  try {
    const result: unknown = Reflect.apply(Reflect.get(files, method), files, operands);
    const replace = (_: string, value: unknown) => (typeof value === 'bigint' ? String(value) : value);
    return new TextEncoder().encode(JSON.stringify({ result }, replace));
  } catch (thrown) {
    if (!(thrown instanceof FileError)) throw thrown;
    return { failure: thrown.code };
  }
}
