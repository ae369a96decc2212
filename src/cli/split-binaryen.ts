/** Loads Binaryen from the two files that scripts/build/binaryen.js writes. The halves can run on different threads. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { instantiateBinaryen, type Binaryen, type BinaryenFactory } from '../emit/binaryen.js';
import { isDebugging, reportLine } from './report.js';
import { runScript } from './scripts.js';

/** The package holds the module once, in the form that browsers fetch. */
export function readBinaryen(bundleFolder: string): Uint8Array<ArrayBuffer> {
  const compressed = readFileSync(join(bundleFolder, '..', 'browser', 'binaryen.wasm.gzip'));
  // A gzip file ends with the size of its contents. In one chunk, they need not be copied.
  return gunzipSync(compressed, { chunkSize: compressed.readUInt32LE(compressed.length - 4) + 1 });
}

export async function compileBinaryen(bytes: Uint8Array<ArrayBuffer>): Promise<WebAssembly.Module> {
  return WebAssembly.compile(bytes);
}

export function binaryenScript(bundleFolder: string): BinaryenFactory {
  return (runScript(join(bundleFolder, 'binaryen.cjs')) as { default: BinaryenFactory }).default;
}

export function loadBinaryen(script: BinaryenFactory, module: WebAssembly.Module): Promise<Binaryen> {
  return instantiateBinaryen(script, module, (line) => isDebugging() && reportLine(line));
}
