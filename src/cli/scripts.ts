/**
 * Loads a bundle together with the bytecode that the build stored for it, in `NAME.bytecode`. That spares the engine the
 * parsing of every function. Under another version of Node the bundle is simply parsed.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

export const bytecodePath = (path: string): string => path.replace(/\.cjs$/, '.bytecode');

/** V8 compares only a script's length with that of its bytecode, so the first line of a bundle names its contents. */
export function bytecodeHeader(source: string): Buffer {
  const firstLine = source.slice(0, source.indexOf('\n'));
  return Buffer.from(`${firstLine} ${process.versions.v8} ${process.platform} ${process.arch}\n`);
}

export function compileScript(path: string, source: string, cachedData?: Buffer): Script {
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source}\n})`;
  return new Script(wrapped, { filename: path, cachedData });
}

export function storedBytecode(path: string, source: string): Buffer | undefined {
  try {
    const [stored, header] = [readFileSync(bytecodePath(path)), bytecodeHeader(source)];
    return header.equals(stored.subarray(0, header.length)) ? stored.subarray(header.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Runs a CommonJS bundle, and gives its exports. */
export function runScript(path: string): unknown {
  const source = readFileSync(path, 'utf8');
  const module = { exports: {} };
  const script = compileScript(path, source, storedBytecode(path, source));
  Reflect.apply(script.runInThisContext(), undefined, [
    module.exports,
    createRequire(path),
    module,
    path,
    dirname(path),
  ]);
  return module.exports;
}
